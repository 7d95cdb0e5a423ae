#pragma once

#include <numeric>

#include "runtime/numerics/simulate/detector.hpp"

namespace rxn {

/// All the stages of a step may lie outside the two corners of a pulse such as max(0, 1 − x²). So a step that leads
/// from one stop straight to the next is taken again in two halves.
class CornerPulseDetector final : public Detector {
 public:
  [[nodiscard]] bool applies_to(const RunState& run) const override { return !run.kernel.switches.empty(); }
  void restart(RunState& run) override { last_stop_ = run.time; }
  StepVerdict inspect(RunState& run, const TrialStep& step) override {
    const bool joins_two_stops = run.time == last_stop_ && step.is_cut() && !step.is_retaken();
    if (!joins_two_stops) return StepVerdict::accept();
    const double middle = std::midpoint(run.time, step.end());
    return middle > run.time ? StepVerdict::retake_to(middle) : StepVerdict::accept();
  }

 private:
  double last_stop_ = 0;
};

}  // namespace rxn
