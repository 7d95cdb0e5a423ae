#pragma once

#include "runtime/numerics/simulate/detector.hpp"

namespace rxn {

/// The same code, with the divisors as its outputs. With `leaves_out_quotients`, not those of a likely 0/0.
Tape divisors_of(const Tape& tape, bool leaves_out_quotients = false);

/// Under a loose tolerance a step can leap over a pole, as of −1/x, and land on a solution that does not exist.
/// This notices a divisor that changes its sign, and fails the run unless the rates stay bounded there.
class PoleDetector final : public Detector {
 public:
  PoleDetector(const Kernel& kernel, const Tolerances& tolerances);
  PoleDetector(const PoleDetector&) = delete;
  PoleDetector& operator=(const PoleDetector&) = delete;

  [[nodiscard]] bool applies_to(const RunState& /*run*/) const override { return !before_.empty(); }
  void restart(RunState& run) override;
  /// It takes each step to follow the last, so no later detector may reject one.
  StepVerdict inspect(RunState& run, const TrialStep& step) override;

 private:
  double divisor_at(const Step& step, double time, std::size_t index);
  bool is_unbounded_at(const Step& step, double time, Rates& rates);

  Tape tape_;
  Evaluator<double> divisors_;
  std::vector<double> before_, after_, state_;
};

}  // namespace rxn
