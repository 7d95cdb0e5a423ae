#pragma once

#include "runtime/analysis/algebra/matrices.hpp"
#include "runtime/analysis/fit/natural_scales.hpp"

namespace rxn {

/// The unknowns as the optimiser sees them: logarithms, or multiples of a natural size. A step of 1 is large in each.
using Position = std::vector<double>;

/// The negative log-likelihood at one point.
struct Score {
  [[nodiscard]] bool is_finite() const { return std::isfinite(value); }

  Position at{};
  double value = Interval::infinity;
  std::vector<double> gradient{};
  /// The Hessian of Gauss and Newton, which is Fisher's information near an optimum.
  Matrix<double> information{};
  /// Data minus model, over the spread; for counts, the deviance residuals.
  std::vector<double> residuals{};
  /// Of the transformed values, before any spread divides them.
  double sum_of_squares = 0;
  /// The spread that observables without one share, and whether it is down at the runs' own error.
  double shared_spread = 0;
  bool is_exact = false;
  /// A measurement that the model's value rules out, as 0 does under log noise. It only costs a great deal.
  std::optional<std::size_t> impossible{};
  Prediction prediction{};
};

/// Threads can share it.
class Likelihood {
 public:
  /// With `concentrates`, an unknown that is nothing but a spread always takes its best value.
  Likelihood(const Predictor& source, NaturalScales natural, bool concentrates);

  [[nodiscard]] std::size_t size() const { return box.size(); }
  [[nodiscard]] double coordinate(std::size_t unknown, double value) const;
  [[nodiscard]] double value(std::size_t unknown, double coordinate) const;
  /// Within the box.
  [[nodiscard]] Position coordinates(std::span<const double> values) const;
  [[nodiscard]] std::vector<double> values(const Position& point) const;
  /// How much a step of 1 in each coordinate changes its unknown.
  [[nodiscard]] std::vector<double> units(std::span<const double> values) const;
  /// The coordinates up to the unknown's bounds, or else to this factor beyond its start, its natural size and `value`.
  [[nodiscard]] Interval reach(std::size_t unknown, double value, double factor) const;
  [[nodiscard]] bool is_concentrated(std::size_t unknown) const;

  /// With its gradient and information. A `held` spread is not concentrated.
  [[nodiscard]] Score score(Position point, const Stage& stage, std::optional<std::size_t> held = {}) const;
  /// It has a gradient if the prediction has slopes.
  [[nodiscard]] Score score(Position point, Prediction prediction, const Stage& stage,
                            std::optional<std::size_t> held = {}) const;

  const Predictor& predictor;
  const FitProblem& problem;
  const NaturalScales scales;
  /// The bounds, and where there are none, walls far out.
  std::vector<Interval> box;

 private:
  /// Measurements whose spread is one number, found in closed form.
  struct SpreadGroup {
    std::optional<std::size_t> unknown;
    std::vector<std::size_t> measurements{};
    /// The runs' relative error, times this, is an error of the transformed values.
    double error_unit = 0;
  };

  void group_spreads(bool concentrates);
  void concentrate(Score& score, const Stage& stage, std::optional<std::size_t> held) const;

  std::vector<SpreadGroup> groups_;
  /// For each measurement: its transformed value, and the terms of its likelihood that no unknown changes.
  std::vector<double> targets_, constants_;
};

}  // namespace rxn
