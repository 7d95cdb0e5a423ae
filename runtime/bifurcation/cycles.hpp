#pragma once

#include "runtime/bifurcation/bifurcation.hpp"
#include "runtime/bifurcation/one_parameter.hpp"

namespace rxn {

/// Runs from beside each equilibrium that spirals outwards, and follows each cycle that is found to the neighbouring
/// values. The branches must be there already.
void add_stable_cycles(const OneParameter& problem, Bifurcation& result);

}  // namespace rxn
