#pragma once

#include "runtime/simulate/step_bounds.hpp"

namespace rxn {

/// Finds where in a step a switch first leaves its mode. Interval arithmetic rules out stretches of the step, so a
/// switch that flips and flips back between the step's ends is found too.
class SwitchFinder {
 public:
  explicit SwitchFinder(const Kernel& kernel);

  /// Takes the parameters and modes that hold from now on.
  void restart(const Rates& rates);
  /// The first floating-point time at which a mode differs.
  std::optional<double> first_switch(const Step& step);
  /// For a solution that runs along a corner. False if there were none left to ignore.
  bool ignore_corners();

 private:
  bool holds_at(const Step& step, double time);
  bool surely_holds(const Step& step, Interval times);
  [[nodiscard]] bool is_watched(std::size_t index) const;

  const Kernel& kernel_;
  Evaluator<double> at_point_;
  StepBounds bounds_;
  std::vector<double> modes_;
  /// Empty if the switches follow the time alone.
  std::vector<double> state_;
  bool watches_corners_;
};

}  // namespace rxn
