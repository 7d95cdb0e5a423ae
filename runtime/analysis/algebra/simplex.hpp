#pragma once

#include <optional>

#include "lang/symbolic/rational.hpp"
#include "runtime/analysis/algebra/budget.hpp"
#include "runtime/analysis/algebra/null_space.hpp"

namespace rxn {

/// Σ coefficient·unknown = total
struct LinearEquation {
  SparseVector<Rational> coefficients{};
  Rational total = 0;
};

/// A solution with no negative unknown, if there is one. It is exact, by the simplex method with Bland's rule, and so
/// favours the first unknowns. Throws OverBudget.
std::optional<SparseVector<Rational>> non_negative_solution(std::vector<LinearEquation> equations, Budget& budget);

}  // namespace rxn
