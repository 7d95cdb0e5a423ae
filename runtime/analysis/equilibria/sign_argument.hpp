#pragma once

#include "runtime/analysis/equilibria/equilibria.hpp"

namespace rxn {

/// Where the state moves along one line, the sign of the rate on each side decides what the eigenvalue does not: at a
/// corner, an infinite slope or a flat one. `points` must be all the equilibria, so that the rate has no zero between.
void decide_by_signs(const Dynamics& dynamics, std::vector<Equilibrium>& points);

}  // namespace rxn
