#pragma once

#include "runtime/analysis/cycles/cycle.hpp"
#include "runtime/analysis/cycles/phase_space.hpp"

namespace rxn {

/// Newton's method on whole runs, with slopes by differences. It needs no smoothness, so it serves for models with
/// events or jumps in their rates. The period may be that of several turns.
std::optional<FoundCycle> shoot(const PhaseSpace& space, const Chart& chart, std::span<const double> point,
                                double period);

}  // namespace rxn
