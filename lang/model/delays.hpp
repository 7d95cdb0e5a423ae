#pragma once

#include <vector>

#include "lang/model/model.hpp"

namespace rxn {

/// Takes each delay down to the species, and to the parameters that have a past of their own: delay(a·x·t, τ) becomes
/// a·delay(x, τ)·(t − τ). In a starting value it becomes what that was before the start. The formulas must have been
/// written out.
void put_delays_on_names(Model& model);

/// The distinct delays in an expression, those inside lags included.
std::vector<Expr> delays_in(const Expr& expr);

/// The expression for a state that has always been the same.
Expr without_delays(const Expr& expr);

/// The model whose equilibria are the constant solutions of this one.
Model without_delays(Model model);

/// For reasoning about signs: each delayed value in the reactions and events is an unknown of its own, and no longer
/// follows the present. It is non-negative for an amount, and for a species among the `non_negative` with no history.
Model with_unknown_past(Model model, const std::vector<bool>& non_negative = {});

}  // namespace rxn
