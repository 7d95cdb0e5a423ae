#pragma once

#include "runtime/numerics/lanes/program.hpp"
#include "runtime/numerics/scan/taylor_series.hpp"
#include "runtime/numerics/simulate/floor_plan.hpp"
#include "runtime/numerics/simulate/run.hpp"

namespace rxn {

/// One run of many.
struct Job {
  enum class Outcome : std::uint8_t {
    pending,
    /// The explicit method has handed it over to Rosenbrock.
    stiff,
    done,
    /// Its lane met trouble, and the verdict is left to the scalar run.
    deferred,
    /// The point's values are not allowed.
    invalid,
  };

  std::vector<double> parameters;
  /// The start; and the end, once it is done.
  std::vector<double> state;
  double end = 0;
  Outcome outcome = Outcome::pending;
};

/// Integrates many runs of one small model at once, each in a lane with its own steps. No run's result
/// depends on which others share its lanes, or on the instruction set.
class LaneSolver {
 public:
  /// DOP853 or a Taylor series, whichever costs less; and RODAS.
  enum class Method : std::uint8_t { explicit_steps, rosenbrock };

  static bool suits(const Kernel& kernel);
  /// A job that needs more than `most_steps` is deferred. At the default it has stagnated, and only the scalar run can
  /// raise its floors.
  LaneSolver(const Kernel& kernel, Method method, FloorPlan plan, const Tolerances& tolerances,
             double most_steps = 1e6);

  /// The explicit method takes the pending jobs, and marks those that turn out stiff; Rosenbrock takes those.
  /// A job that meets any other trouble is deferred, with its start as it was. See step_rules.hpp.
  /// `checkpoint` may throw, to stop the work.
  void solve(std::span<Job> jobs, lanes::Execute machine, const Progress& checkpoint = {}) const;

 private:
  using Values = std::vector<lanes::Value>;
  struct Attempt {
    Values next;
    /// One over the error that is allowed.
    Values weights;
    lanes::Value step;
    /// As a share of what is allowed.
    lanes::Value squared_error;
    /// Whether the step is long beside the fastest time scale; only for explicit steps.
    lanes::Value nears_stability_limit{};
  };
  struct Crossing {
    lanes::Value is_reached, is_rough;
  };
  class Crew;

  Values rates_at(const Values& state) { return program_.apply(rates_, state); }
  Values error_weights(const Values& next);
  lanes::Value squared_norm(const Values& errors, const Values& weights);
  Attempt runge_kutta_step(lanes::Value step);
  Attempt rosenbrock_step(lanes::Value step);
  Attempt taylor_step(const TaylorSeries& series, lanes::Value step);
  lanes::Value step_factor(lanes::Value squared_error, lanes::Value accepted);
  lanes::Value aimed_at_switch(lanes::Value step, const Values& guards);
  Crossing end_at_switch(Attempt& attempt, const Values& before);
  lanes::Value with_crossed_bends(lanes::Value error, const Values& next);
  lanes::Value lost_digits(const Values& state);
  lanes::Value crossed_poles(const Values& next);
  lanes::Value underflows();
  void control(Attempt attempt, lanes::Value time_left, const Values& guards);

  const Kernel& kernel_;
  Tape bends_;
  Method method_;
  FloorPlan plan_;
  Tolerances tolerances_;
  double most_steps_, relative_;
  std::vector<double> peak_shares_;
  Tape rates_, slopes_, cancellations_, divisors_;
  /// See LaneModel.
  Tape guards_;
  std::optional<TaylorSeries> series_;
  std::vector<std::pair<std::size_t, std::size_t>> slope_places_;
  lanes::Program program_;
  Values state_, peaks_, initial_scales_;
  lanes::Value time_, end_, step_, steps_, stiff_steps_, projected_, defers_, has_switched_, is_live_, has_stopped_;
};

}  // namespace rxn
