#pragma once

#include "runtime/numerics/simulate/detector.hpp"
#include "runtime/numerics/simulate/switch_finder.hpp"

namespace rxn {

/// Cuts a step at its first switch. The search is a class of its own, as random runs use it too.
class SwitchDetector final : public Detector {
 public:
  explicit SwitchDetector(const Kernel& kernel) : finder_(kernel) {}

  [[nodiscard]] bool applies_to(const RunState& run) const override { return !run.kernel.switches.empty(); }
  void restart(RunState& run) override { finder_.restart(run.rates); }
  StepVerdict inspect(RunState& /*run*/, const TrialStep& step) override {
    const auto time = finder_.first_stop(step.raw());
    return time ? StepVerdict::cut_at(*time) : StepVerdict::accept();
  }
  /// See SwitchFinder.
  bool ignore_corners() { return finder_.ignore_corners(); }

 private:
  SwitchFinder finder_;
};

}  // namespace rxn
