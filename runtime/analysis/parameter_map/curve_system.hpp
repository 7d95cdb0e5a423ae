#pragma once

#include "runtime/analysis/cycles/reduced_model.hpp"
#include "runtime/analysis/parameter_map/parameter_map.hpp"

namespace rxn {

/// The equations of a curve of special points, in a model with two free parameters. The unknowns are a point and the
/// parameters. A branch point is singular in those alone, so it also has a left null vector and an unfolding, which
/// is zero wherever the branches do cross (Moore, 1980).
class CurveSystem {
 public:
  using Unknowns = std::vector<double>;

  CurveSystem(const ReducedModel& reduced, SpecialPoint::Kind special, std::vector<double> sizes,
              const std::array<Interval, 2>& ranges, Budget& budget);

  /// From a special point that was found along one parameter.
  Unknowns start_at(std::span<const double> point, Point values, std::size_t varied);
  /// The point of the curve in the plane through `guess` at right angles to `normal`.
  std::optional<Unknowns> correct(Unknowns guess, const Unknowns& normal);
  /// Of unit length, and on the side of `previous`.
  std::optional<Unknowns> tangent(const Unknowns& at, const Unknowns& previous);
  /// Takes note of a point of the curve, so that the equations near it mean the same eigenvalues and crossing.
  void settle(const Unknowns& at, const Unknowns* heading);
  [[nodiscard]] double dot(const Unknowns& a, const Unknowns& b, const Unknowns& at) const;
  [[nodiscard]] Point values(const Unknowns& at) const { return {at[size()], at[size() + 1]}; }
  /// In shares of the ranges.
  [[nodiscard]] Point shares(Point change) const {
    return {change.x / ranges_[0].width(), change.y / ranges_[1].width()};
  }
  [[nodiscard]] std::size_t size() const { return model.size(); }
  /// Whether the parameters are in their ranges, no amount is negative, and branches that should cross do.
  [[nodiscard]] bool allows(const Unknowns& at) const;
  /// Every species, with what rounding leaves of a zero removed.
  [[nodiscard]] std::vector<double> state(const Unknowns& at) const;

  /// Test functions, whose zeros are the points of codimension two. Along a fold, the second eigenvalue nearest zero,
  /// up to a factor; along a Hopf curve, the square of the frequency.
  double takens_test(const Unknowns& at);
  /// Along a Hopf curve: the product of the other eigenvalues, and the first Lyapunov coefficient without its units.
  double zero_hopf_test(const Unknowns& at);
  double lyapunov_test(const Unknowns& at);
  /// Whether an absent species has an eigenvalue of zero there, which is no Bogdanov–Takens point.
  bool is_invaded_at(const Unknowns& at);

  const ReducedModel& model;
  SpecialPoint::Kind kind;

 private:
  [[nodiscard]] double unit(std::size_t index, const Unknowns& at) const;
  /// At the point that was last evaluated: the slope of a rate in any of the model's unknowns.
  [[nodiscard]] double slope(std::size_t rate, std::size_t unknown) const {
    return values_[size() + rate * (size() + 2) + unknown];
  }
  [[nodiscard]] Matrix<double> jacobian() const;
  std::vector<std::complex<double>> eigenvalues(const Unknowns& at);
  /// With the pair whose sum is zero first.
  std::vector<std::complex<double>> with_pair_first(const Unknowns& at);
  std::vector<double> residuals(const Unknowns& at);
  std::optional<Unknowns> solve_bordered(const Unknowns& at, const Unknowns& normal, bool is_tangent);

  std::vector<double> sizes_;
  std::array<Interval, 2> ranges_;
  Budget& budget_;
  Evaluator<double> values_;
  /// The product of the Hopf pair, where it was last seen.
  std::optional<double> frequency_squared_;
  /// The direction in the parameters in which the branches are taken to cross.
  Point across_{};
  /// Of each rate, for the null vector's sake.
  std::vector<double> rate_units_;
};

}  // namespace rxn
