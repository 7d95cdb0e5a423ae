#pragma once

#include <utility>
#include <vector>

#include "lang/symbolic/expr.hpp"

namespace rxn {

/// ∂expr/∂symbol. Conditions, `floor` and `ceil` count as constant; at a corner the result is one side's slope.
Expr derivative(const Expr& expr, const Expr& symbol);

/// Sparse: each non-zero derivative with the index of its species, in ascending order.
using Gradient = std::vector<std::pair<std::size_t, Expr>>;

/// The work is linear in the number of terms. With `tidied`, the result is meant to be read.
Gradient species_gradient(const Expr& expr, bool tidied);

}  // namespace rxn
