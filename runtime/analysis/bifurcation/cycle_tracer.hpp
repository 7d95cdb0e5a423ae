#pragma once

#include "runtime/analysis/bifurcation/cycle_ends.hpp"
#include "runtime/analysis/cycles/cycle_path.hpp"

namespace rxn {

/// A cycle of a known branch, by which another is seen to have run into it.
struct Landmark {
  CycleSample sample;
  /// At an end beyond which the known branch was not followed. A branch that arrives there adds to it.
  bool is_loose_end = false;
};

/// A place where another branch leaves the one that is followed.
struct Junction {
  CycleSample sample;
  SolvedLoop solved;
  /// The branch's direction just before it. At the junction itself, that is not determined.
  LoopChange heading;
};

/// A branch as it was followed in one direction.
struct Leg {
  CycleBranch samples{};
  std::vector<Junction> junctions{};
  /// The landmark that it stopped at.
  const Landmark* met = nullptr;
  /// Its last point, in plain coordinates.
  std::vector<double> last_point{};
  /// Whether it set out up the parameter.
  bool is_rising = false;
};

struct LegPlan {
  std::span<const Landmark> landmarks;
  /// It is left once the logarithm of its largest multiplier passes this.
  double most_growth = Interval::infinity;
  /// The point that it is born at, if it is.
  std::optional<CycleSample> origin{};
};

/// Follows a branch to its end, the range's, or the budget's, and locates each place where a multiplier crosses the
/// unit circle.
Leg follow_cycles(const Bifurcation& diagram, Collocation& collocation, SolvedLoop start, const LegPlan& plan);

CycleSample sample_of(const Loop& loop, Collocation& collocation);

}  // namespace rxn
