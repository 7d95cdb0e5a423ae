#pragma once

#include "runtime/bifurcation/bifurcation.hpp"
#include "runtime/bifurcation/continuation.hpp"

namespace rxn {

/// An equilibrium at one of the sampled values, through which some branch must pass.
struct Seed {
  Extended at;
  Stability stability;
  bool is_visited = false;
};

/// Follows branches until every seed is on one, and locates each place where an eigenvalue crosses the imaginary axis.
void trace_branches(const OneParameter& problem, std::vector<Seed> seeds, Bifurcation& result);

}  // namespace rxn
