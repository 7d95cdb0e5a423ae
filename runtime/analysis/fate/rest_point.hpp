#pragma once

#include "runtime/analysis/stability/stability.hpp"
#include "runtime/numerics/kernel/kernel.hpp"

namespace rxn {

/// The equilibrium at which a run ends, in floating point alone. It is computed, not proved.
struct PolishedRest {
  /// Its sinks are as the run left them.
  std::vector<double> state;
  /// From the few eigenvalues nearest to zero, and without those that the laws cause.
  Verdict verdict;
  /// Some species never appeared, so the run says nothing of what a trace of it would do.
  bool lacks_species = false;
};

/// Polishes the state at which a run stood still after about `settling_time`, keeping its totals. All the algebra is
/// sparse, so the model may be of any size. Nothing if Newton's method does not end close by.
std::optional<PolishedRest> polish_rest_point(const Kernel& kernel, const Values& values, const std::vector<Law>& laws,
                                              std::vector<double> state, double settling_time);

}  // namespace rxn
