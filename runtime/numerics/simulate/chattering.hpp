#pragma once

#include <algorithm>

#include "runtime/numerics/simulate/events.hpp"
#include "runtime/numerics/simulate/run_state.hpp"

namespace rxn {

/// Chattering: the solution is pushed onto a switch from both sides, so that stops follow each other with next to no
/// time between. The run does not follow such a sliding mode.
class ChatteringTest {
 public:
  /// Call it at each stop after the start.
  bool is_chattering(const RunState& run) {
    const double gap = run.time - std::exchange(last_stop_, run.time);
    const bool is_crowded = gap < crowded_share * std::max(run.time, early_share * run.settings.end);
    crowded_stops_ = is_crowded ? crowded_stops_ + 1 : 0;
    if (crowded_stops_ <= most_crowded_stops + run.kernel.switches.size() && ++stops_ <= most_stops) return false;
    crowded_stops_ = 0;
    return true;
  }

 private:
  /// Near t = 0 a share of the time is no measure, so the time counts as at least this share of the run.
  static constexpr double early_share = 1e-6;
  /// In a row, beyond one for each switch, as all of them may rightly flip at once.
  static constexpr std::size_t most_crowded_stops = 200;
  /// Ends slower chattering. An event may take a few stops, and the limit on events has the better message.
  static constexpr std::size_t most_stops = 4 * most_events_in_a_run;

  double last_stop_ = 0;
  std::size_t stops_ = 0;
  std::size_t crowded_stops_ = 0;
};

}  // namespace rxn
