#pragma once

#include <chrono>

#include "runtime/numerics/simulate/run_state.hpp"
#include "runtime/numerics/simulate/stepper.hpp"

namespace rxn {

/// Tells the user when a run is going to take long, and what holds it. It has no bearing on the results.
class PaceWatch {
 public:
  void note_stop() { ++stops_; }
  /// Call it now and then. `events` have fired so far.
  void look(const RunState& run, const Stepper& stepper, std::size_t events, bool is_held_by_delay);

 private:
  using Clock = std::chrono::steady_clock;

  /// Of the present window, which is all that the estimate rests on.
  Clock::time_point began_ = Clock::now();
  double first_time_ = 0;
  std::size_t first_step_ = 0, first_event_ = 0, stops_ = 0;
  bool has_told_ = false;
};

}  // namespace rxn
