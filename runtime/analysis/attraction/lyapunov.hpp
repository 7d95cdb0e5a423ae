#pragma once

#include "runtime/analysis/attraction/global_proof.hpp"

namespace rxn {

/// Seeks V = Σ c·φ, where each φ is Volterra's x − x*·log(x), an absent amount, or a square. Its rate of change must be
/// minus a sum of things that are never negative: squares, monomials, and the gaps between arithmetic and geometric
/// means. The weights of both are the solution of a linear programme, in exact numbers. The rates must be ratios of
/// polynomials, and the equilibrium rational.
std::optional<GlobalProof> find_lyapunov_function(const Attractor& subject, const Effort& effort);

}  // namespace rxn
