#pragma once

#include "runtime/kernel/rates.hpp"
#include "runtime/simulate/run.hpp"

namespace rxn {

/// The same code, with the divisors as its outputs. With `leaves_out_quotients`, not those of a likely 0/0.
Tape divisors_of(const Tape& tape, bool leaves_out_quotients = false);

/// Under a loose tolerance a step can leap over a pole, as of −1/x, and land on a solution that does not exist.
/// This notices a divisor that changes its sign, and looks whether the rates stay bounded there.
class PoleFinder {
 public:
  explicit PoleFinder(const Kernel& kernel);
  PoleFinder(const PoleFinder&) = delete;
  PoleFinder& operator=(const PoleFinder&) = delete;

  /// Takes the parameters and modes that hold from now on.
  void restart(const Rates& rates, double time, std::span<const double> state);
  /// The time of a pole in this step, which must follow the last one that had none.
  std::optional<double> pole_in(const Step& step, Rates& rates);

 private:
  double divisor_at(const Step& step, double time, std::size_t index);
  bool is_unbounded_at(const Step& step, double time, Rates& rates);

  Tape tape_;
  Evaluator<double> divisors_;
  std::vector<double> before_, after_, state_;
};

}  // namespace rxn
