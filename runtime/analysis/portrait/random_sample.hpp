#pragma once

#include "lang/model/values.hpp"
#include "runtime/numerics/geometry/frame.hpp"
#include "runtime/numerics/simulate/sampler.hpp"
#include "runtime/numerics/simulate/trajectory.hpp"

namespace rxn {

struct RandomRuns {
  std::uint64_t seed;
  std::size_t runs;
  unsigned threads = 0;
  /// The individuals in one unit; see CountedModel. Without it, the amounts must be counts already.
  std::optional<double> system_size{};
  /// Equations are run as the mass-action reactions that have them, rather than refused.
  bool may_propose_reactions = false;
};

/// A band leaves out this share of the runs on each side.
constexpr double outside_band = 0.1;

/// A few random runs and the spread of many, for some columns.
struct RandomSample {
  /// With the number of runs that were made.
  RandomRuns settings;
  TimeGrid grid;
  std::vector<Trajectory> runs{};
  /// By row, then column. Quantiles are values that runs had, so they are never impossible. There are none if a run
  /// failed, or if there is only one.
  std::vector<std::vector<Interval>> bands{};
  /// With two columns, for each row: the convex hull of the runs that lie within both bands.
  std::vector<Polyline> hulls{};
  bool has_proposed_reactions = false;
  std::string problem{};
};

/// Throws InputError if the model cannot be run at random.
RandomSample sample_at_random(const Kernel& kernel, const Values& values, const RandomRuns& wanted,
                              const std::vector<Expr>& columns, double end, const Progress& progress);

/// One if the `start` is whole numbers. Otherwise the power of ten at which the run peaks at a few hundred individuals.
double usual_system_size(const Kernel& kernel, std::span<const double> start, const Trajectory& run);

}  // namespace rxn
