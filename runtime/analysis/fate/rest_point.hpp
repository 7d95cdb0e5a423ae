#pragma once

#include "runtime/analysis/stability/stability.hpp"
#include "runtime/numerics/kernel/kernel.hpp"

namespace rxn {

/// The equilibrium at which a run ends, in floating point alone. It is computed, not proved.
struct PolishedRest {
  /// What the verdict rests on. Only the first two decide it.
  enum class Finding : std::uint8_t { returns, grows, no_eigenvalue, zero_eigenvalue, absent_species, does_not_return };

  /// Its sinks are as the run left them.
  std::vector<double> state;
  /// From the few eigenvalues nearest to zero, and without those that the laws cause.
  Verdict verdict;
  Finding finding = Finding::no_eigenvalue;
};

/// Polishes the state at which a run stood still after about `settling_time`, keeping its totals. All the algebra is
/// sparse, so the model may be of any size. Nothing if Newton's method does not end close by. Each run
/// that tests its stability may take `most_steps`.
std::optional<PolishedRest> polish_rest_point(const Kernel& kernel, const Values& values, const std::vector<Law>& laws,
                                              std::vector<double> state, double settling_time, std::size_t most_steps);

}  // namespace rxn
