#pragma once

#include "runtime/analysis/cycles/cycle.hpp"
#include "runtime/analysis/cycles/phase_space.hpp"

namespace rxn {

/// The cycles round a spiral, whatever their stability. An added damping in the plane of the spiral makes it a Hopf
/// point, and the cycle that is born there is followed until that damping is gone.
std::vector<FoundCycle> cycles_round_spiral(const PhaseSpace& space, const RestPoint& rest);
/// The unstable partner of a resonant response. An added damping makes the two meet in a fold, round which the branch
/// is followed.
std::optional<FoundCycle> response_beyond_fold(const PhaseSpace& space, const FoundCycle& response);

}  // namespace rxn
