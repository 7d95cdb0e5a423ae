#pragma once

#include "lang/model/values.hpp"

namespace rxn {

/// A model of mass-action reactions with the same equations. Terms with the same species are joined into one reaction
/// where that gives a sensible one. `values` may be null, and then parameters are taken to be positive.
///
/// One exists exactly when the equations are polynomial and every negative term of dX/dt contains X (Hárs and Tóth).
/// Otherwise this throws InputError, naming each term that prevents it. The formulas must be written out.
Model as_reactions(const Model& model, const Values* values);

}  // namespace rxn
