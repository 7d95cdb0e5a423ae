#pragma once

#include "runtime/analysis/fit/likelihood.hpp"

namespace rxn {

/// Work is counted in rough machine operations, and not by the clock, so that results repeat.
struct Allowance {
  [[nodiscard]] bool is_used_up() const { return used >= most; }

  double most;
  double used = 0;
};

struct Descent {
  Stage stage;
  /// It has converged once a step promises less than this of the negative log-likelihood.
  double least_gain;
  int most_steps;
  /// A coordinate that does not move.
  std::optional<std::size_t> held{};
};

struct Minimum {
  Score score;
  bool has_converged = false;
};

/// A local minimum within the box, by the trust-region form of Levenberg and Marquardt's method (Moré 1978).
Minimum minimise(const Likelihood& likelihood, Position start, const Descent& descent, Allowance& allowance);

/// The inverse of the information in these coordinates, with zeros for the others. Where the data say nothing, the
/// variance is `widest` or somewhat less.
Matrix<double> covariance(const Score& score, const std::vector<std::size_t>& free, double widest);

/// Those that are not on a side of the box.
std::vector<std::size_t> inner_coordinates(const Likelihood& likelihood, const Position& point);

/// The rows and columns with these numbers.
Matrix<double> submatrix(const Matrix<double>& matrix, const std::vector<std::size_t>& kept);

}  // namespace rxn
