#pragma once

#include "runtime/analysis/bifurcation/bifurcation.hpp"
#include "runtime/analysis/bifurcation/one_parameter.hpp"

namespace rxn {

/// Runs from the model's start and from beside each equilibrium that spirals outwards, and carries each cycle that is
/// found to the neighbouring values. Only one whose multipliers show it to be stable is kept. The branches, points and
/// stretches must be there already.
void add_stable_cycles(const OneParameter& problem, Bifurcation& result, const Effort& effort,
                       const Progress& progress);

}  // namespace rxn
