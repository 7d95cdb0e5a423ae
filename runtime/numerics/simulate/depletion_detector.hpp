#pragma once

#include "runtime/numerics/simulate/detector.hpp"

namespace rxn {

/// Event location for an amount that runs out, by bisection on the dense output. The run stops there, and fails if a
/// reaction goes on removing the amount.
class DepletionDetector final : public Detector {
 public:
  StepVerdict inspect(RunState& run, const TrialStep& step) override;
  void restart(RunState& run) override;

 private:
  /// The amount for which the last step was cut.
  std::optional<std::size_t> depleted_;
};

}  // namespace rxn
