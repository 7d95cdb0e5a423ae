#pragma once

#include "runtime/numerics/kernel/rates.hpp"
#include "runtime/numerics/simulate/run.hpp"

namespace rxn {

/// The ranges of a tape's outputs along a part of a step. The tape must outlive it.
class StepBounds {
 public:
  StepBounds(const Tape& tape, std::size_t species_count);

  /// Takes the parameters and modes that hold from now on.
  void restart(const Rates& rates);
  /// Sure for the time. The species' ranges come from three samples, and so are the safer the shorter the part.
  const Evaluator<Interval>& over(const Step& step, Interval times);
  /// What rounding could make of the values at one time.
  const Evaluator<Interval>& with_rounding(double time, std::span<const double> state);

 private:
  const Tape& tape_;
  Evaluator<double> fixed_parts_;
  Evaluator<Interval> outputs_;
  std::array<std::vector<double>, 3> samples_;
  std::vector<Interval> ranges_;
};

}  // namespace rxn
