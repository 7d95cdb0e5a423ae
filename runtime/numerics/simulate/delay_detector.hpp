#pragma once

#include <map>

#include "runtime/numerics/simulate/detector.hpp"

namespace rxn {

/// Keeps the History of a run with delays, and does what they ask of the steps (Bellen and Zennaro, 2003).
///
/// A jump in the solution, or in one of its derivatives, comes back a lag later as a jump in the next derivative. The
/// run stops at each of these breaking points until they are too smooth to matter. And a step may be longer than a lag
/// only while the rates that it used agree with those that its own dense output gives.
class DelayDetector final : public Detector {
 public:
  explicit DelayDetector(const Kernel& kernel);

  [[nodiscard]] bool applies_to(const RunState& run) const override { return run.history != nullptr; }
  /// Before each step: the time that it must not pass.
  double prepare(RunState& run);
  /// How far ahead the past lets the rates be known.
  [[nodiscard]] double foresight(const RunState& run);
  /// Whether the last step was kept as short as a lag.
  [[nodiscard]] bool holds_steps() const { return holds_steps_; }

  void restart(RunState& run) override;
  /// It must come first, as it adds the step to the history that the others read.
  StepVerdict inspect(RunState& run, const TrialStep& step) override;
  bool observe(RunState& run, const TrialStep& step) override;

 private:
  /// The lowest derivative that jumps, by time.
  using BreakingPoints = std::map<double, int>;

  void read_lags(const RunState& run);
  void add_breaking_point(double time, int order);
  /// The first that a time passes on its way from `from` to `to`, which may be backwards.
  [[nodiscard]] BreakingPoints::const_iterator first_passed(double from, double to) const;
  [[nodiscard]] std::optional<double> first_crossing(const RunState& run, const Step& step);

  Tape tape_;
  Evaluator<double> evaluator_;
  std::vector<double> lags_, state_;
  /// The modes, parameters and state at the end of the last step.
  std::vector<double> before_stop_;
  BreakingPoints breaking_points_;
  int highest_order_;
  /// No lag can ever be longer.
  double longest_lag_ = Interval::infinity;
  /// Of the present time.
  double rounding_ = 0;
  /// How long a step may be if a lag is shorter, and its error as a share of what is allowed.
  double reach_ = 0, overlap_error_ = 0;
  /// After such a step has failed, so many steps pass before another is tried.
  std::size_t pause_ = 0, steps_to_wait_ = 0;
  bool holds_steps_ = false;
};

}  // namespace rxn
