#pragma once

#include "runtime/numerics/kernel/kernel.hpp"

namespace rxn {

/// How a model depends on the clock: by `t` in its rates or conditions, or by events at given times.
struct Forcing {
  Forcing(const Kernel& kernel, std::span<const double> parameters, std::span<const double> start);

  /// Whether the model will be what it is at `time` after any number of these periods, in this state: each rate to
  /// within what is `allowed` it. This is tried at sample times only.
  [[nodiscard]] bool repeats(const Kernel& kernel, std::span<const double> parameters, std::span<const double> state,
                             double time, double period, std::span<const double> allowed) const;

  /// The least time after which the model is again what it was, from t = 0 on, if there is one. This too is tried at
  /// sample times only.
  [[nodiscard]] std::optional<double> period(const Kernel& kernel, std::span<const double> parameters,
                                             std::span<const double> state) const;

  bool exists = false;
  /// Of the events that repeat.
  std::vector<double> intervals;
  /// The longest of those, and of the periods of sines and sawteeth.
  double longest_period = 0;
  /// The last `at`, or switch at a fixed time.
  double last_scheduled = 0;
  /// The least and the greatest time in which some term changes markedly.
  Interval time_scales{Interval::infinity, 0};
};

}  // namespace rxn
