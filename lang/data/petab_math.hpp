#pragma once

#include <functional>

#include "lang/data/delimited.hpp"
#include "lang/symbolic/expr.hpp"

namespace rxn::petab {

/// Gives nothing for a name that it does not know.
using Lookup = std::function<std::optional<Expr>(const std::string& name)>;

/// A formula as SymPy would read it. Throws InputError.
Expr read_formula(const Cell& formula, const Lookup& lookup);

}  // namespace rxn::petab
