#pragma once

#include "runtime/numerics/simulate/detector.hpp"

namespace rxn {

/// Finite-time extinction. Under a rate such as −√x, zero is reached in a finite time, by steps that shrink without
/// end. This ends the approach once the steps last only an instant.
class ExtinctionDetector final : public Detector {
 public:
  bool observe(RunState& run, const TrialStep& step) override {
    return step.end() - step.begin() < instant_share * step.end() && extinguish(run);
  }

  /// Sets to zero what is an instant away from it and will stay there. Returns whether there was any.
  static bool extinguish(RunState& run);
};

}  // namespace rxn
