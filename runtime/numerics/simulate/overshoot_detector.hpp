#pragma once

#include <map>

#include "runtime/numerics/simulate/detector.hpp"

namespace rxn {

/// Step rejection for positivity. A rate such as A/(K + A) is the same far below zero as far above, so a step can
/// cross zero with no sign of error. Projecting the amount back onto zero would then make mass.
class OvershootDetector final : public Detector {
 public:
  StepVerdict inspect(RunState& run, const TrialStep& step) override;

 private:
  void count_fall_from_zero(const RunState& run, std::size_t species);

  /// By species, the steps that took it from zero to well below, since it was last clear of zero.
  std::map<std::size_t, std::size_t> falls_from_zero_;
};

}  // namespace rxn
