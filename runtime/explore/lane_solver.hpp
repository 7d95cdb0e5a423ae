#pragma once

#include "runtime/lanes/program.hpp"
#include "runtime/simulate/floor_plan.hpp"
#include "runtime/simulate/run.hpp"

namespace rxn {

/// One run of many.
struct Job {
  enum class Outcome : std::uint8_t { pending, stiff, done, invalid };

  std::vector<double> parameters;
  /// The start; and the end, once it is done.
  std::vector<double> state;
  double end = 0;
  Outcome outcome = Outcome::pending;
};

/// Integrates many runs of one small, smooth model at once, each in a lane with its own steps. No run's result
/// depends on which others share its lanes, or on the instruction set.
class LaneSolver {
 public:
  enum class Method : std::uint8_t { runge_kutta, rosenbrock };

  static bool suits(const Kernel& kernel);
  LaneSolver(const Kernel& kernel, Method method, FloorPlan plan, const Tolerances& tolerances);

  /// Runge–Kutta takes the pending jobs, and marks those that turn out stiff; Rosenbrock takes those.
  /// A job that meets any other trouble is left as it was, for the ordinary solver to explain.
  void solve(std::span<Job> jobs, lanes::Execute machine) const;

 private:
  using Values = std::vector<lanes::Value>;
  struct Attempt {
    Values next;
    /// As a share of what is allowed.
    lanes::Value squared_error;
    /// Whether the step is long beside the fastest time scale; only for Runge–Kutta.
    lanes::Value is_long{};
  };

  Values rates_at(const Values& state) { return program_.apply(rates_, state); }
  Values error_weights(const Values& next);
  lanes::Value squared_norm(const Values& errors, const Values& weights);
  Attempt runge_kutta_step(lanes::Value step);
  Attempt rosenbrock_step(lanes::Value step);
  lanes::Value with_leaps(lanes::Value error, const Values& next);
  lanes::Value lost_digits(const Values& state);
  lanes::Value crossed_poles(const Values& next);
  lanes::Value underflows();
  void control(const Attempt& attempt, lanes::Value step, lanes::Value time_left);

  const Kernel& kernel_;
  Tape bends_;
  Method method_;
  FloorPlan plan_;
  Tolerances tolerances_;
  double relative_;
  std::vector<double> depths_;
  Tape rates_, slopes_, cancellations_, divisors_;
  std::vector<std::pair<std::size_t, std::size_t>> slope_places_;
  lanes::Program program_;
  Values state_, peaks_, seeds_;
  lanes::Value time_, end_, step_, steps_, stiff_steps_, clipped_, is_live_, has_stopped_;
};

}  // namespace rxn
