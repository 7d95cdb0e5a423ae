#pragma once

#include <complex>

#include "runtime/bifurcation/one_parameter.hpp"
#include "runtime/kernel/tape.hpp"

namespace rxn {

/// Every species, and then the parameter.
using Extended = std::vector<double>;

/// The curve of equilibria on which some amounts are zero, by pseudo-arclength continuation.
class Continuation {
 public:
  Continuation(const OneParameter& problem, const std::vector<bool>& zero, Interval range,
               const std::vector<double>& sizes);
  Continuation(const Continuation&) = delete;
  Continuation& operator=(const Continuation&) = delete;

  /// The inner product in units of the range, and of each species' size near `at`.
  [[nodiscard]] double dot(const Extended& a, const Extended& b, const Extended& at) const;
  /// The point of the curve in the plane through `guess` at right angles to `normal`.
  std::optional<Extended> correct(Extended guess, const Extended& normal);
  /// Of unit length, and on the side of `previous`.
  std::optional<Extended> tangent(const Extended& at, const Extended& previous);
  /// A step in the parameter alone.
  [[nodiscard]] Extended along_parameter(double sign) const;

 private:
  std::optional<Extended> solve_bordered(const Extended& at, const Extended& normal, double along);
  [[nodiscard]] double unit(std::size_t index, const Extended& at) const;

  /// The species that move, and the parameter.
  std::vector<std::size_t> unknowns_;
  std::vector<double> sizes_;
  Tape tape_;
  std::optional<Evaluator<double>> evaluator_;
};

/// The eigenvalues at any point, in floating point.
class Linearisation {
 public:
  explicit Linearisation(const OneParameter& problem);
  Linearisation(const Linearisation&) = delete;
  Linearisation& operator=(const Linearisation&) = delete;

  Matrix<double> jacobian(const Extended& at);
  std::vector<std::complex<double>> eigenvalues(const Extended& at);

 private:
  std::size_t size_;
  Tape tape_;
  Evaluator<double> evaluator_;
};

}  // namespace rxn
