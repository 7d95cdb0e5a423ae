#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "runtime/numerics/simulate/run.hpp"

/// When a step or a run is in trouble, for the scalar run and for the lanes of a scan. A lane passes no verdict: it
/// defers to the scalar run. So where the two need different limits, the lane's is the one that is met first.
namespace rxn::step_rules {

constexpr double rounding_unit = std::numeric_limits<double>::epsilon();

// The step size.

/// An explicit method's first step changes no species by more than this share of its size (Hairer, Nørsett and Wanner,
/// Solving Ordinary Differential Equations I, section II.4).
constexpr double first_step_change = 0.01;
/// A species that starts at its floor would ask for a first step that underflows when it is squared.
constexpr double shortest_first_step = 1e-100;

/// Step-size underflow: a step must be longer than a share of the time, which could not resolve it, and than a length.
struct ShortestStep {
  double share_of_time, length;
};
constexpr ShortestStep shortest_explicit_step{4 * rounding_unit, 1e-300};
constexpr ShortestStep shortest_lane_step{1e-13, 1e-200};
/// CVODE takes two times for the same within 100 rounding units of their size; this leaves a margin.
constexpr double bdf_time_resolution = 200 * rounding_unit;
static_assert(shortest_lane_step.share_of_time > std::max(shortest_explicit_step.share_of_time, bdf_time_resolution));
static_assert(shortest_lane_step.length > shortest_explicit_step.length);

/// One error estimate is not trusted to change a lane's step by more than these factors. The scalar steppers leave
/// such bounds to the controllers of Odeint and CVODE.
constexpr double least_step_factor = 0.2, greatest_step_factor = 6;

/// More steps take hours, so a longest step that asks for them is taken for a slip.
constexpr double most_forced_steps = 1e9;

/// The latest end time that a run may be given. One that its observer will stop can use it in place of "never".
inline double latest_end(const Stepping& stepping) {
  return stepping.longest_step ? most_forced_steps * *stepping.longest_step : Interval::infinity;
}

// Tolerance floors and underflow.

/// The least error that is ever allowed. Its reciprocal, the error weight, must stay finite.
constexpr double smallest_floor = 1e-305;
/// Below this many times its least floor, a value has few digits.
constexpr double underflow_margin = 1e5;
/// Lanes multiply their weights by the step, which needs more room.
constexpr double smallest_lane_floor = 1e-290;
/// A lane defers once a population sinks below this, where its floor starts to cost it digits.
constexpr double lane_underflow = 1e-280;
static_assert(lane_underflow > underflow_margin * std::max(smallest_floor, smallest_lane_floor));

// Blow-up and poles.

/// Growth by a factor e in a millionth of the time so far is no exponential growth, which would long have overflowed.
constexpr double blow_up_growth_times = 1e6;

/// `growth_rate` is x′/x.
inline bool grows_like_blow_up(double growth_rate, double time, double growth_times = blow_up_growth_times) {
  return growth_rate * time > growth_times;
}

/// The default tolerances shrink the steps to nothing before a pole. Others may let a step cross it.
inline bool may_cross_poles(const Tolerances& tolerances) { return tolerances.relative || tolerances.absolute; }

// Stiffness.

/// An explicit method is held down by stability when its step times the Jacobian's spectral radius nears the edge of
/// its stability region (Hairer and Wanner, Solving Ordinary Differential Equations II, section IV.2).
struct StiffnessRule {
  double order;
  /// About two thirds of the way to that edge.
  double near_stability_limit;
  /// Times tolerance^(1/order), well above the product that accuracy alone would give.
  double past_accuracy_limit;
  /// With fewer steps left than this, a change of method does not pay.
  double steps_worth_saving;

  /// The product above which a step looks stiff.
  [[nodiscard]] double threshold(double tolerance) const {
    return std::min(near_stability_limit, past_accuracy_limit * std::pow(tolerance, 1 / order));
  }
};
/// Accuracy alone gives about 3·tolerance^(1/5); stability allows 3.3.
constexpr StiffnessRule dopri5_stiffness{5, 2, 30, 300};
/// Accuracy alone gives about 6·tolerance^(1/8); stability allows 6.1.
constexpr StiffnessRule dop853_stiffness{8, 4, 35, 100};
/// Accuracy alone gives about 7·tolerance^(1/16); stability allows 7.3.
constexpr StiffnessRule taylor_stiffness{16, 5, 25, 100};
/// A lane's step that looks stiff adds 1 to a count, and any other takes a little off. At this count it is handed over.
constexpr double stiff_evidence = 15, non_stiff_credit = 0.25;

}  // namespace rxn::step_rules
