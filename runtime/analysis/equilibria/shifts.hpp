#pragma once

#include "runtime/analysis/equilibria/equilibria.hpp"

namespace rxn {

/// Gives the equilibria their shifts, by the implicit function theorem: J·dx = −(∂f/∂p)·dp, with the `laws` that hold
/// for all values. One with an eigenvalue of zero has none.
void add_shifts(std::span<Equilibrium> points, const Model& model, const System& system, const std::vector<Law>& laws,
                const Coordinates& coordinates, const Values& values);

}  // namespace rxn
