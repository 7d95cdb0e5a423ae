#pragma once

#include "runtime/analysis/equilibria/exact_equilibria.hpp"
#include "runtime/analysis/equilibria/interval_proofs.hpp"

namespace rxn {

/// Rules out every state but the equilibria, in the rates' signomial form. Gives the faces on which that failed, as it
/// does on a family; nothing if it failed elsewhere. The `hints` give usual sizes. A small region that resists is
/// examined, which finds the equilibria that are not yet known.
std::optional<std::vector<Face>> rule_out_other_states(const Dynamics& dynamics, IntervalProver& prover,
                                                       const std::vector<Box>& equilibria,
                                                       const std::vector<std::vector<double>>& hints,
                                                       const Effort& effort, const IntervalProver::Examine& examine);

}  // namespace rxn
