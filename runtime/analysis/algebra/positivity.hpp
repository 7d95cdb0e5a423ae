#pragma once

#include "runtime/analysis/algebra/branch.hpp"

namespace rxn {

/// Whether it is proved that the polynomials are not all positive on any open set where the variables have their
/// signs and the roots are real. False may only mean that no proof was found in a small share of the budget.
bool are_never_all_positive(std::vector<Polynomial> polynomials, std::vector<Sign> signs,
                            const std::vector<Branch::Root>& roots = {});

}  // namespace rxn
