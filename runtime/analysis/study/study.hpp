#pragma once

#include "runtime/analysis/attraction/global_proof.hpp"
#include "runtime/analysis/cycles/closed_orbits.hpp"
#include "runtime/analysis/cycles/cycles.hpp"
#include "runtime/analysis/delays/critical_delays.hpp"
#include "runtime/analysis/equilibria/equilibria.hpp"
#include "runtime/analysis/fate/fate.hpp"
#include "runtime/analysis/fate/rest_point.hpp"
#include "runtime/analysis/formulas/derivation.hpp"
#include "runtime/numerics/simulate/end_time.hpp"
#include "runtime/numerics/simulate/trajectory.hpp"

namespace rxn {

struct StudySettings {
  /// Overrides the model's end time.
  std::optional<double> end{};
  Tolerances tolerances{};
  Effort effort{};
  Progress progress{};
  Stepping stepping{};
  /// Pictures need neither the run's fate nor its period, which take further runs. Without it, cycles are sought only
  /// in a plane.
  bool seeks_fate = true;
  /// Telling chaos takes a far longer run still.
  bool seeks_chaos = true;
  /// See RunSettings.
  std::function<void(const std::string&)> on_crawling{};

  [[nodiscard]] RunSettings run_to(double time) const { return {time, tolerances, progress, stepping, on_crawling}; }
};

/// The end time, and what it was chosen to show if the user gave none.
struct EndTime {
  double time;
  std::optional<Fate> chosen_for{};
};

EndTime end_time(const Kernel& kernel, const Values& values, const StudySettings& settings);

struct RunSummary {
  EndTime end{};
  RunResult result{};
  /// Of every species; of the first ones only in a large model.
  Trajectory trajectory{};
  /// Where the run itself repeats by its end, and a second test confirms that.
  std::optional<double> period{};
  Fate fate{};
  /// For each first integral, how much it varied, as a share of the size of its terms.
  std::vector<std::optional<double>> integral_drifts{};
};

/// Runs from `start`, and keeps the trajectory. The period and the fate are left to `study`.
RunSummary record_run(const Kernel& kernel, std::span<const double> parameters, std::span<const double> start,
                      EndTime end, const StudySettings& settings);

/// Everything that the report says.
struct Study {
  Values values;
  Derivation derivation;
  /// The conservation laws at these values, which may be more than hold in general.
  std::vector<Law> laws{};
  /// The species that are left after sinks and those laws; empty for a large model.
  std::vector<std::size_t> independent{};
  Equilibria equilibria{};
  RunSummary run{};
  /// Where the run ends, if that is at an equilibrium which the list lacks.
  std::optional<PolishedRest> rest_point{};
  Cycles cycles{};
  std::optional<GlobalProof> global{};
  /// By the place of a centre among the equilibria.
  std::map<std::size_t, std::vector<OrbitPeriod>> periods{};
  /// The equilibrium that is the time average of every closed orbit, where the model has such orbits.
  std::optional<std::size_t> average{};
  /// By the place of an equilibrium, for each lag that has no other part in the model.
  std::map<std::size_t, std::vector<StableDelays>> stable_delays{};

  [[nodiscard]] const Model& model() const { return *derivation.model; }
  /// Where the run comes to rest, if the model is large or the list of equilibria lacks that state; else empty.
  [[nodiscard]] std::span<const double> steady_state() const;
};

Study study(const Kernel& kernel, const Values& values, const StudySettings& settings);

}  // namespace rxn
