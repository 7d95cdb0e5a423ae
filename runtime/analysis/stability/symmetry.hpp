#pragma once

#include "runtime/analysis/stability/stability.hpp"

namespace rxn {

/// Why the one equilibrium in the box is a centre of a plane, if its determinant is positive and the flow keeps areas,
/// or is reversed by a mirror through it.
std::optional<Reason> centre_by_symmetry(const Dynamics& dynamics, const Box& box,
                                         const std::shared_ptr<Budget>& budget);

/// At an isolated equilibrium of a plane, where the eigenvalues say nothing: neutral if a first integral has a strict
/// extremum there, and unstable if it takes both signs. The first terms of its Taylor series decide (Newton's polygon).
std::optional<Stability> stability_by_level_curves(const Dynamics& dynamics, const std::vector<Rational>& state,
                                                   const Expr& integral, const std::shared_ptr<Budget>& budget);

}  // namespace rxn
