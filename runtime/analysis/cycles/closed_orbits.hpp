#pragma once

#include "runtime/analysis/equilibria/equilibria.hpp"
#include "runtime/numerics/simulate/run.hpp"

/// Lotka's and Volterra's results on closed orbits.
namespace rxn {

struct OrbitPeriod {
  /// Where the orbit has its first independent species, when the second is as at the centre.
  double through;
  double period;
};

/// The periods of ever wider orbits round a centre of a plane, for as long as they close.
std::vector<OrbitPeriod> periods_by_size(const Kernel& kernel, const Dynamics& dynamics, const Equilibria& equilibria,
                                         const Equilibrium& centre);

/// The equilibrium that every closed orbit with no zero amount has as its time average. That holds where each rate per
/// head is linear in the amounts, as its mean over a period is then zero.
std::optional<std::size_t> average_of_cycles(const Dynamics& dynamics, const Equilibria& equilibria,
                                             const Effort& effort);

}  // namespace rxn
