#include "runtime/numerics/scan/lane_solver.hpp"

#include <algorithm>

#include "lang/symbolic/derivative.hpp"
#include "runtime/numerics/scan/lane_model.hpp"
#include "runtime/numerics/simulate/error_scale.hpp"
#include "runtime/numerics/simulate/pole_detector.hpp"
#include "runtime/numerics/simulate/step_rules.hpp"

namespace rxn {
namespace {

using lanes::Value;
using step_rules::smallest_lane_floor;

/// A step that gives no number counts as this many. Only the scalar run can get past what causes them.
constexpr double undefined_step_cost = 1e4;
/// Added to the squared error to reject a step. One that crosses a bend is shortened more than one that ends below
/// zero.
constexpr double bend_penalty = 1000, negativity_penalty = 16;

/// The cheaper form's series, if its longer steps make up for what each costs beside one of Runge–Kutta.
std::optional<TaylorSeries> worthwhile_series(const std::vector<Expr>& rates, const Model& model, const Tape& tape,
                                              double tolerance) {
  auto series = TaylorSeries::of(rates);
  auto factored = TaylorSeries::of(with_own_factors_out(rates, model));
  if (!series || !factored) return std::nullopt;
  if (factored->cost() < series->cost()) series = std::move(factored);
  // In multiplications, as measured on two and three species.
  constexpr double control = 100, series_for_each_species = 70, stages_for_each_species = 110, for_each_operation = 20;
  const auto species = static_cast<double>(rates.size());
  const double series_cost = control + series_for_each_species * species + static_cast<double>(series->cost());
  const double stage_cost =
      control + stages_for_each_species * species + for_each_operation * static_cast<double>(tape.body.size());
  const double steps_saved = 0.55 * std::pow(tolerance, -1.0 / TaylorSeries::order);
  return series_cost < steps_saved * stage_cost ? series : std::nullopt;
}

}  // namespace

bool LaneSolver::suits(const Kernel& kernel) {
  // Beyond these the registers outgrow the cache, and LU without pivoting grows long.
  constexpr std::size_t most_species = 30;
  constexpr std::size_t most_operations = 2000;
  return kernel.size() > 0 && kernel.size() <= most_species &&
         kernel.change_count() + kernel.fluxes.body.size() + kernel.watched.body.size() <= most_operations &&
         kernel.bends && (kernel.switches.empty() || kernel.pulses.outputs.empty()) && kernel.model().events.empty() &&
         kernel.lags.empty() && !kernel.settling && LaneModel::of(kernel);
}

LaneSolver::LaneSolver(const Kernel& kernel, Method method, FloorPlan plan, const Tolerances& tolerances,
                       double most_steps)
    : kernel_(kernel),
      bends_(kernel.bends.value_or(Tape())),
      method_(method),
      plan_(std::move(plan)),
      tolerances_(tolerances),
      most_steps_(most_steps),
      state_(program_.variables(kernel.size())),
      peaks_(program_.variables(kernel.size())),
      initial_scales_(program_.variables(kernel.size())),
      time_(program_.variable()),
      end_(program_.variable()),
      step_(program_.variable()),
      steps_(program_.variable()),
      stiff_steps_(program_.variable()),
      projected_(program_.variable()),
      defers_(program_.variable()),
      has_switched_(program_.variable()),
      is_live_(program_.variable()),
      has_stopped_(program_.variable()) {
  const ErrorScale scale(kernel, tolerances, plan_);
  relative_ = scale.relative();
  for (std::size_t i = 0; i < kernel.size(); ++i) peak_shares_.push_back(scale.peak_share(i));
  const LaneModel model = LaneModel::of(kernel).value_or(LaneModel());
  rates_ = compile_tape(with_own_factors_out(model.rates, kernel.model()), kernel.non_negative);
  guards_ = compile_tape(model.guards, kernel.non_negative);
  // A series judges its step by the sizes at its start, which a switch may make meaningless.
  if (method == Method::explicit_steps && kernel.switches.empty())
    series_ = worthwhile_series(model.rates, kernel.model(), rates_, relative_);
  std::vector<Expr> slopes;
  for (std::size_t row = 0; row < kernel.size() && method == Method::rosenbrock; ++row) {
    for (const auto& [column, slope] : species_gradient(model.rates[row], false)) {
      slope_places_.emplace_back(row, column);
      slopes.push_back(-slope);
    }
  }
  slopes_ = compile_tape(slopes, kernel.non_negative);
  const Value time_left = end_ - time_;
  const Values guards = program_.apply(guards_, state_, time_);
  const Value step = aimed_at_switch(min(step_, time_left), guards);
  if (series_) {
    control(taylor_step(*series_, step), time_left, guards);
  } else {
    control(method == Method::explicit_steps ? runge_kutta_step(step) : rosenbrock_step(step), time_left, guards);
  }
  program_.finish();
}

/// A step is rejected if it leaps over, into or out of the bend of a function, as a pulse may hide there.
Value LaneSolver::with_crossed_bends(Value error, const Values& next) {
  // A function bends where its argument is within this of zero.
  constexpr double bend_reach = 2;
  const Values before = program_.apply(bends_, state_);
  const Values after = program_.apply(bends_, next);
  for (std::size_t i = 0; i < before.size(); ++i) {
    const Value meets_bend = before[i] * after[i] < bend_reach * max(abs(before[i]), abs(after[i]));
    error = program_.combine(
        {{1, error}, {bend_penalty, meets_bend * (program_.constant(bend_reach) < abs(after[i] - before[i]))}});
  }
  return error;
}

/// Not zero if a quotient is so near a removable singularity that the scalar run must take its limit.
Value LaneSolver::lost_digits(const Values& state) {
  // Six lost digits reach the default tolerance.
  constexpr double cancelled_share = 1e-6;
  cancellations_ = rates_;
  cancellations_.outputs.clear();
  for (const Quotient& quotient : rates_.body_quotients) {
    for (const auto* sums : {&quotient.above, &quotient.below}) {
      for (const auto [sum, term] : *sums) cancellations_.outputs.insert(cancellations_.outputs.end(), {sum, term});
    }
  }
  Value lost = program_.constant(0);
  if (cancellations_.outputs.empty()) return lost;
  const Values parts = program_.apply(cancellations_, state);
  auto part = parts.begin();
  const auto any_cancels = [&](std::size_t count) {
    Value found = program_.constant(count == 0 ? 1 : 0);
    for (; count > 0; --count, part += 2) found = found + (abs(part[0]) < cancelled_share * abs(part[1]));
    return found;
  };
  for (const Quotient& quotient : rates_.body_quotients) {
    if (quotient.above.empty() && quotient.below.empty()) continue;
    const Value above = any_cancels(quotient.above.size());
    lost = lost + above * any_cancels(quotient.below.size());
  }
  return lost;
}

/// Not zero if a divisor changes its sign. See PoleDetector.
Value LaneSolver::crossed_poles(const Values& next) {
  if (step_rules::may_cross_poles(tolerances_)) divisors_ = divisors_of(rates_, true);
  const Values before = program_.apply(divisors_, state_);
  const Values after = program_.apply(divisors_, next);
  std::vector<std::pair<double, Value>> crossings;
  for (std::size_t i = 0; i < before.size(); ++i)
    crossings.emplace_back(1, before[i] * after[i] < program_.constant(0));
  return program_.combine(crossings);
}

/// Not zero if a species that multiplies has sunk to the end of floating point. The scalar run tells if it
/// should have come back.
Value LaneSolver::underflows() {
  const Value nearly_lost = program_.constant(step_rules::lane_underflow);
  std::vector<std::pair<double, Value>> lost;
  for (std::size_t i = 0; i < state_.size() && !tolerances_.absolute; ++i) {
    if (kernel_.autocatalytic()[i]) lost.emplace_back(1, (abs(state_[i]) < nearly_lost) * (nearly_lost < peaks_[i]));
  }
  return program_.combine(lost);
}

/// No further than just past the point at which a guard would reach zero at its present speed.
Value LaneSolver::aimed_at_switch(Value step, const Values& guards) {
  constexpr double just_past = 1 + 1e-9, resolved_share = 10 * step_rules::shortest_lane_step.share_of_time;
  const Value zero = program_.constant(0);
  for (std::size_t k = 0; k < guards.size(); k += 2) {
    const Value wait = max(guards[k], zero) / guards[k + 1];
    step =
        select(guards[k + 1] < zero, min(program_.combine({{-just_past, wait}, {resolved_share, time_}}), step), step);
  }
  return step;
}

/// Cuts the attempt short along its chord where a guard reaches zero. It is too rough to keep if the chord is not
/// accurate there, or if a guard curves so much that it may have dipped below zero and come back.
LaneSolver::Crossing LaneSolver::end_at_switch(Attempt& attempt, const Values& before) {
  const Value zero = program_.constant(0);
  const Value one = program_.constant(1);
  const Values after = program_.apply(guards_, attempt.next, time_ + attempt.step);
  Value share = one;
  Value is_reached = zero;
  Value is_in_doubt = zero;
  for (std::size_t k = 0; k < before.size(); k += 2) {
    const Value fall = before[k] - after[k];
    const Value wobble = max(abs(fall + attempt.step * before[k + 1]), abs(fall + attempt.step * after[k + 1]));
    const Value is_clear = wobble < max(0.5 * abs(fall), min(before[k], after[k]));
    // A guard that stays at zero, as floor's does on a constant, is no more in doubt than one far off.
    is_in_doubt = max(is_in_doubt, (one - is_clear) * (one - (abs(fall) + wobble < program_.constant(1e-300))));
    const Value crosses = after[k] < min(before[k], zero);
    share = select(crosses, min(max(before[k], zero) / fall, share), share);
    is_reached = max(is_reached, crosses);
  }
  Values moves;
  for (std::size_t i = 0; i < state_.size(); ++i) moves.push_back(attempt.next[i] - state_[i]);
  const Value sag = share * (one - share);
  constexpr double squared_margin = 0.01;
  const Value is_far = program_.constant(squared_margin) < sag * sag * squared_norm(moves, attempt.weights);
  for (std::size_t i = 0; i < state_.size(); ++i)
    attempt.next[i] = select(is_reached, state_[i] + share * moves[i], attempt.next[i]);
  attempt.step = attempt.step * select(is_in_doubt, program_.constant(0.5), share);
  return {is_reached, max(is_in_doubt, is_far)};
}

void LaneSolver::control(Attempt attempt, Value time_left, const Values& guards) {
  const auto number = [&](double value) { return program_.constant(value); };
  const std::optional<Crossing> crossing =
      guards.empty() ? std::nullopt : std::optional(end_at_switch(attempt, guards));
  const Value step = attempt.step;
  const Value floor = number(tolerances_.absolute.value_or(smallest_lane_floor));
  // Positivity projection makes mass. One step may make no more than the floor, nor may all.
  std::vector<std::pair<double, Value>> shortfalls;
  for (std::size_t i = 0; i < state_.size(); ++i) {
    if (kernel_.non_negative[i]) shortfalls.emplace_back(-1, min(attempt.next[i], number(0)));
  }
  const Value shortfall = program_.combine(shortfalls);
  const Value error = program_.combine(
      {{1, with_crossed_bends(attempt.squared_error, attempt.next)}, {negativity_penalty, floor < shortfall}});
  const Value accepted = crossing ? (error < number(1)) * (number(1) - crossing->is_rough) : error < number(1);
  const Value needs_scalar_run =
      program_.combine({{1, lost_digits(state_)}, {1, underflows()}, {1, accepted * crossed_poles(attempt.next)}});
  for (std::size_t i = 0; i < state_.size(); ++i) {
    program_.assign(
        state_[i],
        select(accepted, kernel_.non_negative[i] ? max(attempt.next[i], number(0)) : attempt.next[i], state_[i]));
  }
  const Value arrives = accepted * (number(1) - (step < time_left));
  program_.assign(time_, select(accepted, select(arrives, end_, time_ + step), time_));
  program_.assign(step_, step * step_factor(error, accepted));
  if (crossing) {
    program_.assign(step_, select(crossing->is_rough, min(step_, step), step_));
    program_.assign(has_switched_, accepted * crossing->is_reached);
  }
  program_.assign(projected_, select(accepted, projected_ + shortfall, projected_));
  const Value is_defined = error < number(Interval::infinity);
  program_.assign(steps_, program_.combine(
                              {{1, steps_}, {1 + undefined_step_cost, number(1)}, {-undefined_step_cost, is_defined}}));
  program_.assign(
      defers_, program_.combine({{1, needs_scalar_run}, {1, floor < projected_}, {1, number(most_steps_) < steps_}}));
  constexpr step_rules::ShortestStep shortest = step_rules::shortest_lane_step;
  const Value step_underflows =
      step_ < program_.combine({{shortest.share_of_time, time_}, {1, number(shortest.length)}});
  std::vector<std::pair<double, Value>> stops{{1, arrives}, {1, step_underflows}, {1, defers_}, {1, has_switched_}};
  if (method_ == Method::explicit_steps) {
    using step_rules::non_stiff_credit;
    constexpr double steps_worth_saving = step_rules::dop853_stiffness.steps_worth_saving;
    const Value looks_stiff = attempt.nears_stability_limit * (steps_worth_saving * step < time_left);
    program_.assign(
        stiff_steps_,
        max(program_.combine({{1, stiff_steps_}, {1 + non_stiff_credit, looks_stiff}, {-non_stiff_credit, number(1)}}),
            number(0)));
    stops.emplace_back(1, number(step_rules::stiff_evidence) < stiff_steps_);
  }
  program_.assign(has_stopped_, is_live_ * program_.combine(stops));
}

}  // namespace rxn
