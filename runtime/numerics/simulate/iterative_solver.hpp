#pragma once

#include "runtime/numerics/simulate/linear_solver.hpp"

namespace rxn {

/// GMRES (Saad and Schultz, 1986), preconditioned by an incomplete LU of the entries that matter. The unknowns must be
/// in units of the error that is allowed in them.
std::unique_ptr<LinearSolver> make_iterative_solver(const SparsePattern& pattern);

}  // namespace rxn
