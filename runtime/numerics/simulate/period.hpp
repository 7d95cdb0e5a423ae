#pragma once

#include "runtime/numerics/simulate/trajectory.hpp"

namespace rxn {

/// Where a column passes a level going up: between `sample` and the next.
struct Crossing {
  std::size_t sample;
  double time;
};

/// The crossings of the middle of the column's range over the samples from `range_from` on, among the dense samples.
/// None if the column hardly moves there.
std::vector<Crossing> upward_crossings(const Trajectory& trajectory, std::size_t column, std::size_t range_from);

/// The end of a trajectory comes back to where it was, turn after turn. One run cannot tell a cycle from a very slow
/// spiral, or from a loop that only its own error closes: `confirm_cycle` does that.
struct Recurrence {
  /// By how much something changes in one turn.
  struct Drift {
    /// In the last turn, and in the one that is `turns_apart` before it.
    double last, earlier;
    /// What to compare the changes with.
    double size;
  };

  double period;
  /// The turns between these times are all alike.
  double since, until;
  std::size_t turns;
  /// Zero with fewer than three turns.
  std::size_t turns_apart = 0;
  /// How long the turn took that is `turns_apart` before the last.
  double earlier_period = 0;
  /// Of each column at one point of the turn, and then, if there are earlier turns to compare with, of the period
  /// itself.
  std::vector<Drift> drifts{};
};

/// With the shortest period after which all of `columns` come back, to within 2e-5 of each one's swing or what the
/// run's relative tolerance allows.
std::optional<Recurrence> find_recurrence(const Trajectory& trajectory, const std::vector<std::size_t>& columns,
                                          const Tolerances& tolerances = {});
/// The same, in all the columns.
std::optional<Recurrence> find_recurrence(const Trajectory& trajectory, const Tolerances& tolerances);

}  // namespace rxn
