#pragma once

#include "runtime/analysis/cycles/cycles.hpp"
#include "runtime/analysis/fate/fate.hpp"

namespace rxn {

/// Whether trials have left the run swinging, with neither a rest nor a period.
bool may_be_chaotic(const Fate& fate);

/// Follows such a run much further, with its two largest Lyapunov exponents, and says what it is if that becomes
/// clear. In a plane, it can only be seen to come to rest. A cycle that it ends on joins the list. The model has no
/// free parameters.
void follow_irregular_run(const ReducedModel& model, const Equilibria& equilibria, const Effort& effort, Cycles& cycles,
                          Fate& fate);

}  // namespace rxn
