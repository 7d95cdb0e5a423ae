#pragma once

#include "runtime/analysis/equilibria/equilibria.hpp"

namespace rxn {

/// The variables that are negative at one of the points, although their equations read like a population's: they do not
/// start negative, and either never can become so or lose only a fixed harvest at zero.
std::vector<std::size_t> likely_amounts(const Dynamics& dynamics, const Equilibria& equilibria);

}  // namespace rxn
