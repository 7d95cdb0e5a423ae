#pragma once

#include <functional>

#include "lang/symbolic/expr.hpp"

namespace rxn {

/// A <math> element as SBML has it. `identifier` names a species, parameter or formula.
std::string content_mathml(const Expr& expr, const std::function<std::string(const Expr&)>& identifier);

}  // namespace rxn
