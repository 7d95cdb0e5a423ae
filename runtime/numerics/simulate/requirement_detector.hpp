#pragma once

#include "runtime/numerics/simulate/detector.hpp"

namespace rxn {

/// Warns, once for each, of the model's requirements that fail by more than the run's errors can explain. It looks at a
/// few times in each step, and changes nothing.
class RequirementDetector final : public Detector {
 public:
  explicit RequirementDetector(const Kernel& kernel);

  [[nodiscard]] bool applies_to(const RunState& /*run*/) const override { return !is_broken_.empty(); }
  void restart(RunState& run) override;
  bool observe(RunState& run, const TrialStep& step) override;

 private:
  /// The first that is false there, and was not before.
  std::optional<std::size_t> newly_broken(const RunState& run, double time, std::span<const double> state);
  void warn(RunState& run, std::size_t requirement, double time);

  Evaluator<double> fixed_parts_;
  Evaluator<Interval> conditions_;
  std::vector<bool> is_broken_;
};

}  // namespace rxn
