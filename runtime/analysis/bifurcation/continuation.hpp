#pragma once

#include <complex>

#include "runtime/analysis/bifurcation/one_parameter.hpp"
#include "runtime/numerics/kernel/tape.hpp"

namespace rxn {

/// share_a·a + share_b·b
Extended mixed(const Extended& a, double share_a, const Extended& b, double share_b);

/// The curve of equilibria on which some amounts are zero, by pseudo-arclength continuation.
class Continuation {
 public:
  Continuation(const OneParameter& problem, const std::vector<bool>& zero, Interval range,
               const std::vector<double>& sizes);
  Continuation(const Continuation&) = delete;
  Continuation& operator=(const Continuation&) = delete;

  /// Moves to 256 bits if floating point gets the curve wrong at this point of it, as where fast reactions cancel.
  void choose_precision(const Extended& at);
  /// Moves to 256 bits, and gives whether that was possible and is a change.
  bool raise_precision();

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
  /// `border` is the matrix's last row. The unknowns are in their units.
  std::optional<std::vector<double>> solve_roughly(const Extended& at, const std::vector<double>& border, double along);
  [[nodiscard]] std::optional<std::vector<double>> solve_precisely(const Extended& at,
                                                                   const std::vector<double>& border,
                                                                   double along) const;
  [[nodiscard]] double unit(std::size_t index, const Extended& at) const;

  /// The species that move, and the parameter.
  std::vector<std::size_t> unknowns_;
  std::vector<double> sizes_;
  /// The residuals, and then their slopes row by row.
  std::vector<Expr> outputs_;
  bool is_precise_ = false;
  Tape tape_;
  std::optional<Evaluator<double>> evaluator_;
};

/// The eigenvalues at any point.
class Linearisation {
 public:
  explicit Linearisation(const OneParameter& problem);
  Linearisation(const Linearisation&) = delete;
  Linearisation& operator=(const Linearisation&) = delete;

  /// Empty if they cannot be found.
  std::vector<std::complex<double>> eigenvalues(const Extended& at);
  /// Worked out to 256 bits, so that the small ones are right beside large ones.
  [[nodiscard]] std::optional<std::vector<std::complex<double>>> precise_eigenvalues(const Extended& at) const;
  [[nodiscard]] bool can_be_precise() const;

 private:
  /// The diagonal blocks, with the parameter as the last species.
  std::vector<Matrix<Expr>> blocks_;
  Tape tape_;
  Evaluator<double> evaluator_;
};

}  // namespace rxn
