#pragma once

#include <memory>
#include <span>

#include "runtime/numerics/kernel/kernel.hpp"

namespace rxn {

/// Solves A·x = b, for matrices of one pattern by rows that includes the diagonal.
class LinearSolver {
 public:
  virtual ~LinearSolver() = default;
  /// False if the matrix is singular. The entries must stay as they are until the next call.
  virtual bool factor(std::span<const double> entries) = 0;
  /// Replaces b by x. False if that failed.
  virtual bool solve(std::span<double> right_side) = 0;
};

/// Chooses from the pattern, which must outlive the solver.
std::unique_ptr<LinearSolver> make_linear_solver(const SparsePattern& pattern);

}  // namespace rxn
