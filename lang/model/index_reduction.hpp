#pragma once

#include "lang/model/model.hpp"

namespace rxn {

/// Algebraic rules and fast reactions make a model x′ = f(x) + D·λ with g(x, t) = 0. A column of D is a rule's unknown
/// or a fast reaction's changes, and a row of g is the rule's residual or the reaction's net flux. From dg/dt = 0,
/// λ = −(∂g/∂x·D)⁻¹·(∂g/∂x·f + ∂g/∂t), which gives ordinary equations that keep g as it is.
///
/// The result has those, and a `settling` flow that takes g to zero: the fast reactions by themselves, and the
/// continuous form of Newton's method for the rules. Its `projection` undoes a run's small errors. The formulas must
/// have been written out. Throws InputError.
Model with_index_reduced(Model model);

}  // namespace rxn
