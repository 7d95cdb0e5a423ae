#pragma once

#include "runtime/analysis/study/study.hpp"
#include "runtime/numerics/geometry/frame.hpp"

namespace rxn {

/// A run that the pictures show.
struct Orbit {
  std::vector<double> start;
  /// By pointing at the picture, and not in the model. It does not set the picture's window.
  bool is_chosen = false;
  RunResult result{};
  /// Of the first species, as in a RunSummary.
  Trajectory trajectory{};
};

/// The model's own start, and those of its `start` lines. They have not been run.
std::vector<Orbit> written_orbits(const Model& model, const Values& values);
/// Runs each but the first, which is the `own` run, to the same end.
std::vector<Orbit> run_orbits(const Kernel& kernel, const Values& values, const RunSummary& own,
                              const StudySettings& settings, std::vector<Orbit> orbits);
/// Runs the orbit again only if it has not recorded them.
Trajectory columns_along(const Orbit& orbit, const std::vector<Expr>& columns, const Kernel& kernel,
                         const Values& values, const RunSettings& settings);

/// A curve whose jumps at events are set apart from its flow.
struct BrokenCurve {
  BrokenCurve() = default;
  /// Each point is at one of the `times`. Two at one time make a jump.
  BrokenCurve(const std::vector<double>& times, const Polyline& points);

  /// Points that are not finite part the pieces.
  Polyline flow, jumps;
};

/// Whether only logarithmic axes would show the run: an amount falls ten thousand times, and rises as much again.
bool has_spikes(const Model& model, const RunSummary& run);

}  // namespace rxn
