#pragma once

#include "lang/data/fit_problem.hpp"
#include "runtime/numerics/simulate/sensitive_columns.hpp"

namespace rxn {

/// How a prediction is made. The search passes through easier stages on its way to the real problem.
struct Stage {
  [[nodiscard]] bool counts(const Measurement& measurement) const { return measurement.time <= horizon; }

  double tolerance;
  /// Of one run.
  std::size_t most_steps;
  /// Later measurements are left out.
  double horizon = Interval::infinity;
  /// Nudging: after each measurement, its species is moved this share of the way to it. At 1 that is multiple shooting
  /// from the data.
  double gain = 0;
  /// Normal noise is taken for Laplace's. Then a few values on the wrong side of a jump do not pull the fit away.
  bool is_robust = false;
  bool counts_turns = false;
};

/// The model's side of each measurement, experiment after experiment.
struct Prediction {
  std::vector<double> values{}, spreads{};
  /// A row for each measurement, with a slope for each unknown. Empty unless they were asked for.
  std::vector<double> slopes{}, spread_slopes{};
  /// Empty unless a run failed.
  std::string problem{};
  /// In rough machine operations.
  double work = 0;
  /// Of the longest run.
  std::size_t steps = 0;
  /// The most times that a species crosses its own range.
  double half_turns = 0;
};

/// Runs a problem's experiments at given values of its unknowns. Threads can share it.
class Predictor {
 public:
  /// One experiment's values, in terms of the unknowns.
  struct Setup {
    std::optional<Inputs> before;
    Inputs during;
    /// The unknowns that its runs depend on. The others act only on the observables.
    std::vector<std::size_t> dynamic{};
  };

  /// The problem must outlive it. Throws InputError.
  Predictor(const FitProblem& source, std::optional<double> absolute_tolerance, Stepping stepping);
  Predictor(const Predictor&) = delete;
  Predictor& operator=(const Predictor&) = delete;

  /// A slope is for a change of its unknown by `units`. Without units there are none.
  [[nodiscard]] Prediction predict(std::span<const double> unknowns, std::span<const double> units,
                                   const Stage& stage) const;
  /// Appends these measurements of one experiment, which are by rising time.
  void predict(std::size_t experiment, std::span<const Measurement> wanted, std::span<const double> unknowns,
               std::span<const double> units, const Stage& stage, Prediction& prediction) const;
  /// Whether the unknown acts on anything but the parameter of its own name, or that parameter on a run.
  [[nodiscard]] bool has_further_effects(std::size_t unknown) const;
  /// In rough machine operations, with so many directions of sensitivities.
  [[nodiscard]] double work_of_step(std::size_t directions) const;
  /// Below this size no species needs relative accuracy.
  [[nodiscard]] double negligible_size(std::span<const double> start) const;

  const FitProblem& problem;
  const Kernel kernel;
  /// All of them, in the order of a prediction.
  std::vector<Measurement> measurements;
  std::vector<Setup> setups;
  /// For each observable: its value and its spread.
  std::vector<Gradients> observables;
  /// For each observable, the species that it is a known multiple of. Only those can be nudged.
  std::vector<std::optional<std::size_t>> measured_species;

 private:
  void compile_observables(const std::vector<bool>& varies);

  std::unique_ptr<const SensitivityKernel> code_;
  std::optional<double> absolute_tolerance_;
  Stepping stepping_;
  double least_measured_ = Interval::infinity;
};

}  // namespace rxn
