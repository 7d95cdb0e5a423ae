#pragma once

#include "runtime/numerics/simulate/events.hpp"
#include "runtime/numerics/simulate/run_state.hpp"

namespace rxn {

/// A share of the time so far. What is over in less is one instant, to within the tolerance of a run.
constexpr double instant_share = 1e-9;

/// A step that has passed the stepper's error test, up to where it has been cut. As a Step it is what observers see:
/// confined species that rounding left below zero are projected onto it.
class TrialStep final : public Step {
 public:
  TrialStep(const Stepper& stepper, const RunState& run, bool is_retaken)
      : stepper_(stepper),
        run_(run),
        begin_(stepper.begin()),
        end_(stepper.end()),
        raw_end_(stepper.state()),
        is_retaken_(is_retaken) {}
  TrialStep(const TrialStep&) = delete;
  TrialStep& operator=(const TrialStep&) = delete;

  [[nodiscard]] double begin() const override { return begin_; }
  [[nodiscard]] double end() const override { return end_; }
  [[nodiscard]] std::span<const double> uncertainty() const override { return run_.scale.uncertainty(); }
  void interpolate(double time, std::span<double> state) const override {
    stepper_.interpolate(time, state);
    if (run_.projector) run_.projector->project(time, state);
    for (std::size_t i = 0; i < raw_end_.size(); ++i) {
      if (state[i] <= 0 && run_.signs.confined[i]) state[i] = 0;
    }
  }

  /// As the stepper took it: neither cut nor projected.
  [[nodiscard]] const Step& raw() const { return stepper_; }
  /// The state at `end`, not projected.
  [[nodiscard]] std::span<const double> raw_end() const { return raw_end_; }
  [[nodiscard]] bool is_cut() const { return is_cut_; }
  /// Whether it covers a part of a step that a detector rejected, before the time that the detector gave.
  [[nodiscard]] bool is_retaken() const { return is_retaken_; }

  void cut_at(double time) {
    cut_state_.resize(raw_end_.size());
    stepper_.interpolate(time, cut_state_);
    raw_end_ = cut_state_;
    end_ = time;
    is_cut_ = true;
  }

 private:
  const Stepper& stepper_;
  const RunState& run_;
  double begin_, end_;
  std::span<const double> raw_end_;
  std::vector<double> cut_state_;
  bool is_retaken_;
  bool is_cut_ = false;
};

/// What is to become of a trial step.
struct StepVerdict {
  enum class Action : std::uint8_t { accept, cut, retake };

  static StepVerdict accept() { return {Action::accept, 0}; }
  /// The step holds up to this time, and the run makes a stop there: events fire, and the stepper begins afresh.
  static StepVerdict cut_at(double time) { return {Action::cut, time}; }
  /// The step is rejected, and the next ones must not pass this time without ending on it.
  static StepVerdict retake_to(double time) { return {Action::retake, time}; }

  Action action;
  double time;
};

/// Watches for one thing that local error control cannot see. To fail the run, any method may throw RunFailure.
/// docs/numerics.md lists the detectors.
class Detector {
 public:
  virtual ~Detector() = default;

  /// Asked once. A detector that has nothing to look for in this run is never called again.
  [[nodiscard]] virtual bool applies_to(const RunState& /*run*/) const { return true; }
  /// At the start and at every stop, after the events: the state, parameters and modes may have jumped.
  virtual void restart(RunState& /*run*/) {}
  /// The run is still at the beginning of the step, which earlier detectors may have cut and later ones may reject.
  virtual StepVerdict inspect(RunState& /*run*/, const TrialStep& /*step*/) { return StepVerdict::accept(); }
  /// The run has moved to the end of the step. Returns whether it corrected the state, which calls for a stop.
  virtual bool observe(RunState& /*run*/, const TrialStep& /*step*/) { return false; }
};

}  // namespace rxn
