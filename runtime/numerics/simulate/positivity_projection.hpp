#pragma once

#include "runtime/numerics/simulate/detector.hpp"

namespace rxn {

/// Positivity projection for the names that keep their sign without being confined. It sets to zero what has slipped
/// just below it, and would go on falling there though it cannot fall from zero. TrialStep projects the confined.
class PositivityProjection final : public Detector {
 public:
  [[nodiscard]] bool applies_to(const RunState& run) const override;
  bool observe(RunState& run, const TrialStep& step) override;
};

}  // namespace rxn
