#pragma once

#include "runtime/analysis/simplify/simplifier.hpp"

namespace rxn {

/// Whether the rate is linear in the species, with constant coefficients. The rest of it may depend on the time.
bool is_linear_rate(const Expr& rate);

/// Solves linear equations by Laplace's transform and partial fractions. A species has no solution here if it has an
/// eigenvalue that takes more than a square root. The forcing may have powers of t, exp, sin and cos; anything else
/// throws std::domain_error.
std::vector<std::optional<Expr>> solve_linear(const std::vector<Expr>& species, const std::vector<Expr>& rates,
                                              const std::vector<Expr>& starts, const Simplifier& simplify);

}  // namespace rxn
