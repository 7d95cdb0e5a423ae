#pragma once

#include "runtime/analysis/attraction/global_proof.hpp"
#include "runtime/analysis/structure/network.hpp"

namespace rxn {

/// For mass action where as much flows into each complex as out of it (Horn and Jackson). That every run ends there is
/// known if no equilibrium has a zero amount (Sontag), with one linkage class (Anderson), and in up to three dimensions
/// (Pantea). No other case is claimed.
std::optional<GlobalProof> prove_by_complex_balance(const Attractor& subject, const NetworkStructure& network);

}  // namespace rxn
