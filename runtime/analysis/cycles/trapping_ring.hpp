#pragma once

#include "runtime/analysis/cycles/cycle.hpp"
#include "runtime/analysis/cycles/phase_space.hpp"

namespace rxn {

/// Whether intervals prove that the flow crosses both edges of a ring round the cycle inwards, or both outwards, with
/// no equilibrium between them. By Poincaré and Bendixson the ring then holds a cycle. The space must be a plane
/// without free parameters, and have all its equilibria. May throw OverBudget.
bool has_trapping_ring(const PhaseSpace& space, const FoundCycle& cycle);

}  // namespace rxn
