#pragma once

#include "runtime/numerics/simulate/detector.hpp"
#include "runtime/numerics/simulate/step_bounds.hpp"

namespace rxn {

/// Finds a smooth pulse inside a step, by interval branch and bound, and has the step taken again to end on its peak.
/// A solver never notices a pulse if the rates are quiet at every time that it tries.
class PulseDetector final : public Detector {
 public:
  explicit PulseDetector(const Kernel& kernel);

  [[nodiscard]] bool applies_to(const RunState& /*run*/) const override { return !terms_.empty(); }
  void restart(RunState& run) override;
  StepVerdict inspect(RunState& run, const TrialStep& step) override;

 private:
  /// For a term in a step: enough to go down to the resolution of the time several times over.
  static constexpr int most_bisections = 300;

  struct Term {
    /// The values that it is known to take in the step.
    Interval known;
    bool is_pole = false;
    /// Each term has its own budget, so that one which intervals cannot bound does not hide the others.
    int budget = most_bisections;
    int bisections = 0;

    [[nodiscard]] bool is_spent() const { return bisections >= budget; }
  };

  /// How far a term lies outside its known values, in units of a margin.
  struct Excess {
    double size = 0;
    std::size_t term = 0;
  };

  struct Candidate;

  bool is_flat(const Step& step);
  /// A time near the peak of a pulse term that departs from its values at the step's two ends.
  std::optional<double> search(const Step& step);
  bool ignore_poles(const Evaluator<Interval>& values);
  void admit(const Evaluator<Interval>& values);
  [[nodiscard]] Excess greatest_excess(const Evaluator<Interval>& values) const;

  StepBounds bounds_;
  /// Far cheaper to bound than the terms that are made of them.
  std::optional<StepBounds> bends_;
  std::vector<Term> terms_;
};

}  // namespace rxn
