#pragma once

#include "runtime/simulate/step_bounds.hpp"

namespace rxn {

/// Finds a smooth pulse inside a step. A solver never notices one if the rates are quiet at every time that it tries.
class PulseFinder {
 public:
  explicit PulseFinder(const Kernel& kernel)
      : bounds_(kernel.pulses, kernel.size()), usual_(kernel.pulses.outputs.size()) {}

  void restart(const Rates& rates) { bounds_.restart(rates); }
  /// A time near the peak of a pulse term that strays from its values at the step's two ends.
  std::optional<double> hidden_peak(const Step& step);

 private:
  std::optional<double> search(const Step& step);
  bool ignore_poles(const Evaluator<Interval>& values);
  void admit(const Evaluator<Interval>& values);
  [[nodiscard]] double excess(const Evaluator<Interval>& values) const;

  static constexpr int most_pieces = 300;

  StepBounds bounds_;
  int pieces_ = most_pieces;
  /// The values that each term is known to take in the step.
  std::vector<Interval> usual_;
  std::vector<bool> is_pole_;
};

}  // namespace rxn
