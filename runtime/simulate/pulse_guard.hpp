#pragma once

#include "runtime/kernel/rates.hpp"

namespace rxn {

/// Keeps a solver from stepping over a smooth pulse in time, which it would never notice if the rates are quiet at
/// every time that it tries.
class PulseGuard {
 public:
  explicit PulseGuard(const Kernel& kernel) : at_point_(kernel.forcing), over_range_(kernel.forcing) {}

  void restart(const Rates& rates);
  /// A time up to `limit` before which no forcing term strays far from its values at the two ends.
  double horizon(double time, double limit);

 private:
  std::optional<double> find_excursion(Interval times);

  Evaluator<double> at_point_;
  Evaluator<Interval> over_range_;
  double horizon_ = 0;
  double reach_ = Interval::infinity;
};

}  // namespace rxn
