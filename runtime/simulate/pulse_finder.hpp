#pragma once

#include "runtime/simulate/step_bounds.hpp"

namespace rxn {

/// Finds a smooth pulse inside a step. A solver never notices one if the rates are quiet at every time that it tries.
class PulseFinder {
 public:
  explicit PulseFinder(const Kernel& kernel);

  void restart(const Rates& rates);
  /// A time near the peak of a pulse term that strays from its values at the step's two ends.
  std::optional<double> hidden_peak(const Step& step);

 private:
  static constexpr int most_cuts = 300;

  struct Term {
    /// The values that it is known to take in the step.
    Interval usual;
    bool is_pole = false;
    /// Each term has its own budget, so that one which intervals cannot bound does not hide the others.
    int budget = most_cuts;
    int cuts = 0;

    [[nodiscard]] bool is_spent() const { return cuts >= budget; }
  };

  /// How far a term lies outside its usual values, in units of a margin.
  struct Excess {
    double size = 0;
    std::size_t term = 0;
  };

  struct Suspect;

  bool is_calm(const Step& step);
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
