#pragma once

#include "runtime/analysis/algebra/arithmetic.hpp"
#include "runtime/analysis/equilibria/interval_proofs.hpp"

/// The interval proofs again in 256-bit balls, for rates that are too far apart, too large or too small for doubles.
namespace rxn {

/// Newton's method from the guess, and then balls that are proved to hold an equilibrium (Krawczyk).
std::optional<std::vector<Ball>> verify_precisely(const Model& model, const SquareSystem& system,
                                                  const std::vector<double>& guess);

}  // namespace rxn
