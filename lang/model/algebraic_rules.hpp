#pragma once

#include <set>
#include <string>

#include "lang/model/model.hpp"

namespace rxn {

/// Solves the rules that are linear in their unknowns, if those are formulas without a value, and removes them. Gives
/// the names of such unknowns whose rules are not linear. Throws InputError.
std::set<std::string> solve_linear_rules(Model& model);

/// Throws InputError if so many equations are past the limit: all of a model's, or those that are coupled.
void check_equation_count(std::size_t count, bool are_coupled, const Origin& origin);

}  // namespace rxn
