#pragma once

#include "runtime/numerics/simulate/forcing.hpp"

namespace rxn {

/// A place where a run seems to have stopped. It may only be in a bottleneck, on a plateau before a slower process, or
/// beside a saddle, and the rates there tell which.
struct Standstill {
  std::span<const double> parameters, state;
  double time;
  /// The species that must stop, and those of all that provably stay at zero.
  const std::vector<std::size_t>& driving;
  const std::vector<bool>& absent;
  /// For each species, how far away the equilibrium may be.
  std::vector<double> reach;
};

struct SteadyState {
  /// Its sinks are those of the standstill.
  std::vector<double> state;
  /// Whether a disturbance grows that the run can feel, and whether one does that only absent species could bring.
  bool repels = false;
  bool can_be_invaded = false;
  /// The slowest pair of eigenvalues is on the imaginary axis, so swings about it need not die away.
  bool is_ringed = false;
  /// The rate of each sink that goes on changing here; zero for the other species.
  std::vector<double> drift{};
  /// Some rate may only have rounded to zero, so that there need be no equilibrium at all.
  bool may_be_rounding = false;
};

/// Past this many driving species, a dense solution and its eigenvalues cost more than running on.
constexpr std::size_t most_species_linearised = 100;

/// The equilibrium within reach, by Newton's method. Nothing if there is none, or if the rates will yet change with the
/// time or by a switch on the way to it. Adds the number of linear solutions to `work`.
std::optional<SteadyState> find_steady_state(const Kernel& kernel, const Forcing& forcing, const Standstill& standstill,
                                             std::size_t& work);

}  // namespace rxn
