#pragma once

#include "runtime/analysis/cycles/floquet.hpp"
#include "runtime/numerics/simulate/trajectory.hpp"

namespace rxn {

/// An isolated periodic orbit, or a periodic response to a forcing.
struct Cycle {
  double period = 0;
  Multipliers multipliers{};
  /// Of every species; zero for a sink. An angle that goes round has one whole turn.
  std::vector<Interval> ranges{};
  /// One turn, with a column for every species. A diagram does not keep it.
  Trajectory course{};
  /// Whether a ring round it was shown to trap the flow, which proves that there is a cycle.
  bool is_proved = false;

  [[nodiscard]] Stability stability() const { return multipliers.stability(); }
};

/// With what is needed to follow it or to refine it.
struct FoundCycle : Cycle {
  Chart chart{};
  /// Unless collocation cannot resolve it.
  std::optional<Loop> loop{};
  /// Where it is at the start of its turn.
  std::vector<double> point{};
};

/// The top of the parabola through a sample and its neighbours. The first and last samples are one point.
double extreme_near(const std::vector<double>& times, const std::vector<double>& values, std::size_t at);
/// From one turn with a column for each coordinate.
Cycle cycle_along(const Trajectory& turn, const ReducedModel& model, std::span<const double> parameters);
/// Without its multipliers.
Cycle cycle_on(const Loop& loop, const Field& field, std::size_t fewest_samples = 160);
/// What is left of a zero would tell equal cycles apart.
void remove_rounding(Cycle& cycle, const ReducedModel& model, const Chart& chart, std::span<const double> sizes);

/// Whether their periods and ranges differ by no more than this share.
bool are_alike(const Cycle& a, const Cycle& b, double share = 1e-3);

}  // namespace rxn
