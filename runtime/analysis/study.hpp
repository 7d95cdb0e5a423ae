#pragma once

#include "runtime/analysis/derivation.hpp"
#include "runtime/analysis/equilibria.hpp"
#include "runtime/analysis/steady_state.hpp"
#include "runtime/simulate/end_time.hpp"
#include "runtime/simulate/trajectory.hpp"

namespace rxn {

struct StudySettings {
  /// Overrides the model's end time.
  std::optional<double> end{};
  Tolerances tolerances{};
  Effort effort{};
  Progress progress{};
};

/// The end time, and what it was chosen to show if the user gave none.
struct EndTime {
  double time;
  std::optional<Behaviour> chosen_for{};
};

EndTime end_time(const Kernel& kernel, const Values& values, const StudySettings& settings);

struct RunSummary {
  EndTime end{};
  RunResult result{};
  /// Of every species; of the first ones only in a large model.
  Trajectory trajectory{};
  std::optional<double> period{};
  /// For each first integral, how much it varied, as a share of the size of its terms.
  std::vector<std::optional<double>> integral_drifts{};
};

/// Runs from `start`, and keeps the trajectory.
RunSummary record_run(const Kernel& kernel, std::span<const double> parameters, std::span<const double> start,
                      EndTime end, const StudySettings& settings);

/// Everything that the report says. The model and values must outlive it.
struct Study {
  const Model& model;
  const Values& values;
  Derivation derivation;
  /// The conservation laws at these values, which may be more than hold in general.
  std::vector<Law> laws{};
  /// The species that are left after sinks and those laws; empty for a large model.
  std::vector<std::size_t> independent{};
  Equilibria equilibria{};
  RunSummary run{};
  std::optional<SteadyState> steady_state{};
};

Study study(const Kernel& kernel, const Values& values, const StudySettings& settings);

}  // namespace rxn
