#pragma once

#include "runtime/analysis/attraction/global_proof.hpp"
#include "runtime/analysis/cycles/cycles.hpp"
#include "runtime/analysis/structure/network.hpp"

namespace rxn {

/// Tries to prove that the one equilibrium which may be stable attracts every start. Finding no proof shows nothing.
std::optional<GlobalProof> prove_global_attraction(const Dynamics& dynamics, const std::vector<Law>& laws,
                                                   const Equilibria& equilibria, const Cycles& cycles,
                                                   const std::optional<NetworkStructure>& network,
                                                   const Effort& effort);

}  // namespace rxn
