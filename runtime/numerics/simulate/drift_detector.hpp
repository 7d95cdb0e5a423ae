#pragma once

#include "runtime/numerics/simulate/detector.hpp"

namespace rxn {

/// The equations that stand for algebraic rules and fast reactions keep any error that a step makes in them, and may
/// step over a pole onto another solution. This has such a step taken again, and the stepper begin afresh from the
/// projected state once it has drifted from there.
class DriftDetector final : public Detector {
 public:
  explicit DriftDetector(const Kernel& kernel);
  DriftDetector(const DriftDetector&) = delete;
  DriftDetector& operator=(const DriftDetector&) = delete;

  [[nodiscard]] bool applies_to(const RunState& run) const override { return run.projector != nullptr; }
  void restart(RunState& run) override;
  StepVerdict inspect(RunState& run, const TrialStep& step) override;
  bool observe(RunState& run, const TrialStep& step) override;

 private:
  [[nodiscard]] std::vector<double> divisors_at(double time, std::span<const double> state);

  Tape tape_;
  Evaluator<double> divisors_;
};

}  // namespace rxn
