#pragma once

#include "runtime/analysis/effort.hpp"
#include "runtime/simulate/trajectory.hpp"

namespace rxn {

/// Where a run that is too large for the other methods comes to rest.
struct SteadyState {
  /// By when it has.
  double time;
  std::vector<double> state;
};

/// Goes on from a finished run, until running ten times as long changes no species by more than 1e-4 of its peak. The
/// rates must not depend on the time.
std::optional<SteadyState> settle(const Kernel& kernel, const RunResult& so_far, const Trajectory& course,
                                  const Effort& effort, const Progress& progress);

}  // namespace rxn
