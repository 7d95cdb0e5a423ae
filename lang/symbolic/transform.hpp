#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "lang/symbolic/expr.hpp"

namespace rxn {

using Replacement = std::function<std::optional<Expr>(const Expr&)>;

/// Replaces each outermost part for which `replacement` gives something.
Expr replace(const Expr& expr, const Replacement& replacement);
/// Replaces each symbol of the role by the value at its index.
Expr substitute(const Expr& expr, Role role, std::span<const Expr> values);
Expr substitute(const Expr& expr, const Expr& symbol, const Expr& value);
/// Replaces each symbol that is a key.
Expr substitute(const Expr& expr, const ExprMap<Expr>& values);

/// The same for symbols of another model, which may equal the old ones in all but name.
Expr renamed(const Expr& expr, const ExprMap<Expr>& symbols);

/// Calls `visitor` once on each distinct part, outermost first; it returns whether to go inside.
void visit(const Expr& expr, const std::function<bool(const Expr&)>& visitor);
/// The distinct symbols of the role, in order of appearance.
std::vector<Expr> symbols(const Expr& expr, Role role);
bool contains(const Expr& expr, const Expr& symbol);

/// Multiplies out products and whole powers of sums, except where that would give thousands of terms.
Expr expand(const Expr& expr);
/// The same value in the form that a textbook would choose: multiplied out or over one denominator if that is shorter.
Expr tidy(const Expr& expr);

/// The part of a term that is fixed during a run, and the part that varies. Their product is the term.
std::pair<Expr, Expr> split_varying(const Expr& term);

}  // namespace rxn
