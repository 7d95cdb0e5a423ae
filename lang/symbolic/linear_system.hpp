#pragma once

#include <cstddef>
#include <vector>

#include "lang/symbolic/expr.hpp"

namespace rxn {

/// Equation i has the unknowns `needs[i]`. Gives the blocks of the block triangular form: the sets that must be solved
/// together, each after those that it needs.
std::vector<std::vector<std::size_t>> coupled_blocks(const std::vector<std::vector<std::size_t>>& needs);

/// The solution is the numerators over the determinant.
struct CramerSolution {
  std::vector<Expr> numerators;
  Expr determinant;
};

/// Cramer's rule divides by no pivot, which some values might make zero. Its cost grows as 2ⁿ.
CramerSolution solve_by_cramer(const std::vector<std::vector<Expr>>& matrix, const std::vector<Expr>& right_side);

}  // namespace rxn
