#pragma once

#include "runtime/analysis/fit/fitted_curves.hpp"
#include "runtime/analysis/fit/identifiability.hpp"
#include "runtime/analysis/fit/profile.hpp"
#include "runtime/analysis/fit/residuals.hpp"
#include "runtime/analysis/fit/search.hpp"

namespace rxn {

struct FitSettings {
  SearchSettings search{};
  /// Of the runs behind the answer. The search uses looser ones.
  Tolerances tolerances{};
  Stepping stepping{};
  /// The given values are scored, and nothing is sought.
  bool only_evaluates = false;
  bool wants_intervals = true;
  bool wants_curves = false;
};

struct Estimate {
  double value;
  std::array<IntervalEnd, 2> interval{};
  bool is_at_bound = false;
  /// It ran off towards zero or infinity, where the fit no longer changes.
  bool has_run_off = false;
  /// Towards zero; and only the rule that it stays positive holds it there.
  bool is_near_zero = false, would_be_negative = false;
};

/// Another optimum that the data cannot reject, and that lies outside the intervals.
struct Rival {
  std::vector<double> values;
  /// Twice its excess of the negative log-likelihood.
  double deviance;
  /// It fits equally well with more turns between the samples.
  bool is_alias;
};

/// The best values that were found. That none are better is never proved.
struct Fit {
  /// The unknowns, and the shared spread if there is one.
  [[nodiscard]] std::size_t count_of_parameters() const { return estimates.size() + (score.shared_spread > 0 ? 1 : 0); }
  [[nodiscard]] double aic() const { return 2 * (static_cast<double>(count_of_parameters()) + score.value); }
  [[nodiscard]] double chi_squared() const;
  [[nodiscard]] bool is_unidentifiable(std::size_t unknown) const;

  FitProblem problem;
  /// In the order of the score's residuals.
  std::vector<Measurement> measurements{};
  /// Only a score.
  bool is_evaluation = false;
  bool has_intervals = false;
  bool has_converged = true;
  Score score{};
  /// In the order of the problem's unknowns.
  std::vector<Estimate> estimates{};
  Search search{};
  /// How many of its starts reached this fit.
  std::size_t agreeing = 0;
  /// The run turns more often than the data's times could show.
  bool is_undersampled = false;
  std::vector<Rival> rivals{};
  std::vector<Confounding> confoundings{};
  std::vector<Misfit> misfits{};
  std::vector<FittedCurve> curves{};
};

/// Throws InputError if no run can be finished, or the model rules a measurement out.
Fit fit(FitProblem problem, const FitSettings& settings);

/// The search alone: for each start its number from 1, its negative log-likelihood and its unknowns.
Matrix<double> fit_each_start(const FitProblem& problem, const FitSettings& settings);

}  // namespace rxn
