#pragma once

#include "runtime/analysis/equilibria/equilibria.hpp"

namespace rxn {

/// Gives each equilibrium the formula that has its value, and each family its conditions in symbols. A general
/// condition for stability is kept only as far as it agrees with the verdict at these values.
void attach_formulas(Equilibria& equilibria, const Formulas& formulas, const std::vector<Law>& laws,
                     const Values& values);

}  // namespace rxn
