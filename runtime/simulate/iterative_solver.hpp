#pragma once

#include "runtime/simulate/linear_solver.hpp"

namespace rxn {

/// GMRES, preconditioned by an incomplete LU of the entries that matter. The unknowns must be in units of the error
/// that is allowed in them.
std::unique_ptr<LinearSolver> make_iterative_solver(const SparsePattern& pattern);

}  // namespace rxn
