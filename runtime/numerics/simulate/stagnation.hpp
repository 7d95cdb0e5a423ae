#pragma once

#include "runtime/numerics/simulate/stiffness.hpp"

namespace rxn {

/// Stagnation: next to no progress, with many rejected steps or needlessly short ones. Its usual cause is rounding
/// noise in a rate that lies above a tolerance floor.
class StagnationTest {
 public:
  /// Call it after each step that leads to no stop; it judges a whole window of steps at a time.
  bool is_stagnant(RunState& run, const Stepper& stepper, StiffnessTest& stiffness) {
    if (run.steps % (window / looks) != 0) return false;
    look_at(run.state);
    return run.steps % window == 0 && judge_window(run, stepper, stiffness);
  }
  /// A new stepper counts its rejections from zero.
  void note_new_stepper() { earlier_rejections_ = 0; }
  /// For a stagnant run that nothing has helped. Throws RunFailure if it is stuck on the edge of a root's domain.
  void fail_if_hopeless(RunState& run, const Stepper& stepper);

 private:
  /// Enough steps to outlast a sharp turn of the solution.
  static constexpr std::size_t window = 1000;
  static constexpr std::size_t looks = 10;

  struct Path {
    double last;
    Interval visited;
    /// In this window, and only over ground that it had visited, so that plain growth counts for nothing.
    double travel = 0;
  };

  void look_at(std::span<const double> state);
  /// Whether some species has swung widely in this window. It begins the next.
  bool has_swung(const ErrorScale& scale);

  bool judge_window(RunState& run, const Stepper& stepper, StiffnessTest& stiffness);
  bool is_held_by_settings(RunState& run, StiffnessTest& stiffness) const;

  std::vector<Path> paths_;
  double window_start_ = 0;
  /// The time that the last window covered.
  double advance_ = 0;
  std::size_t earlier_rejections_ = 0;
  std::size_t earlier_extinctions_ = 0;
  std::size_t hopeless_windows_ = 0;
};

}  // namespace rxn
