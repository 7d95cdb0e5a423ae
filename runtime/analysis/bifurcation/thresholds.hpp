#pragma once

#include "runtime/analysis/bifurcation/bifurcation.hpp"

namespace rxn {

/// Gives each special point its value in the other parameters, where that is short. The species are eliminated from the
/// equilibrium's equations and the point's own condition; at each step, only the factor that is zero at the point is
/// kept. The formula is then tried at nearby values of the others.
void add_thresholds(Bifurcation& diagram, const Model& model, const Values& values, const Effort& effort);

}  // namespace rxn
