#pragma once

#include "runtime/numerics/simulate/detector.hpp"

namespace rxn {

/// Explains a step-size underflow from how the solution grew before it: as a finite-time blow-up, an overflow, or a
/// rate that is undefined.
class DivergenceDetector final : public Detector {
 public:
  struct Diagnosis {
    RunStatus status;
    std::string problem;
    Advice advice{};
  };

  [[nodiscard]] bool applies_to(const RunState& run) const override { return !run.state.empty(); }
  bool observe(RunState& run, const TrialStep& step) override;
  /// For a run whose next step could not be taken.
  [[nodiscard]] Diagnosis diagnose(RunState& run) const;

 private:
  /// The state after the last step that lasted more than an instant.
  std::vector<double> before_collapse_;
  /// x/x′ of the largest species when it first became huge.
  std::optional<double> huge_growth_time_;
};

}  // namespace rxn
