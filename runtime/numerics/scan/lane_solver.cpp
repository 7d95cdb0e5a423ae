#include "runtime/numerics/scan/lane_solver.hpp"

#include <algorithm>

#include "lang/model/system.hpp"
#include "runtime/numerics/scan/tableaus.hpp"
#include "runtime/numerics/simulate/error_scale.hpp"
#include "runtime/numerics/simulate/pole_detector.hpp"
#include "runtime/numerics/simulate/step_rules.hpp"

namespace rxn {
namespace {

using lanes::Value;
using step_rules::smallest_lane_floor;

/// A step that gives no number counts as this many. Only the scalar run can get past what causes them.
constexpr double undefined_step_cost = 1e4;
/// A step that looks stiff adds 1 to a count, and any other takes a little off. At this count the run is handed over.
constexpr double stiff_evidence = 15, non_stiff_credit = 0.25;
/// Added to the squared error to reject a step. One that crosses a bend is shortened more than one that ends below
/// zero.
constexpr double bend_penalty = 1000, negativity_penalty = 16;

/// LU factors without pivoting, whose zeros are known as the program is made. I/γh − J has a heavy diagonal for a
/// short enough step, and the error test rejects a step for which it has not.
class LaneFactors {
 public:
  explicit LaneFactors(std::vector<std::vector<std::optional<Value>>> matrix, Value one) : entries_(std::move(matrix)) {
    for (std::size_t k = 0; k < entries_.size(); ++k) {
      inverse_pivots_.push_back(one / entries_[k][k].value_or(one));
      for (std::size_t i = k + 1; i < entries_.size(); ++i) {
        auto& factor = entries_[i][k];
        if (!factor) continue;
        factor = *factor * inverse_pivots_[k];
        for (std::size_t j = k + 1; j < entries_.size(); ++j) {
          auto& entry = entries_[i][j];
          if (const auto& above = entries_[k][j]) entry = entry ? *entry - *factor * *above : -1.0 * (*factor * *above);
        }
      }
    }
  }

  [[nodiscard]] std::vector<Value> solve(std::vector<Value> x) const {
    const auto eliminate = [&](std::size_t i, std::size_t first, std::size_t last) {
      for (std::size_t j = first; j < last; ++j) {
        if (const auto& entry = entries_[i][j]) x[i] = x[i] - *entry * x[j];
      }
    };
    for (std::size_t i = 0; i < x.size(); ++i) eliminate(i, 0, i);
    for (std::size_t i = x.size(); i-- > 0;) {
      eliminate(i, i + 1, x.size());
      x[i] = x[i] * inverse_pivots_[i];
    }
    return x;
  }

 private:
  std::vector<std::vector<std::optional<Value>>> entries_;
  std::vector<Value> inverse_pivots_;
};

/// A population's rate is its size times a rate for each head, which takes fewer products.
Expr with_own_factor_out(const Expr& rate, const Expr& species) {
  std::vector<Expr> per_head;
  for (const Expr& term : rate.terms()) {
    const auto is_whole_power = [&](const Expr& factor) {
      return factor.base() == species && factor.exponent().integer() > 0;
    };
    if (std::ranges::none_of(term.factors(), is_whole_power)) return rate;
    per_head.push_back(term / species);
  }
  return species * sum(std::move(per_head));
}

std::vector<std::pair<double, Value>> weighted(std::span<const double> weights,
                                               const std::vector<std::vector<Value>>& stages, std::size_t species) {
  std::vector<std::pair<double, Value>> terms;
  for (std::size_t stage = 0; stage < stages.size(); ++stage)
    terms.emplace_back(weights[stage], stages[stage][species]);
  return terms;
}

}  // namespace

bool LaneSolver::suits(const Kernel& kernel) {
  // Beyond these the registers outgrow the cache, and LU without pivoting grows long.
  constexpr std::size_t most_species = 30;
  constexpr std::size_t most_operations = 2000;
  const auto has_time = [](const Reaction& reaction) {
    return reaction.flux.has(Role::time) ||
           std::ranges::any_of(reaction.changes, [](const Change& change) { return change.amount.has(Role::time); });
  };
  return kernel.size() > 0 && kernel.size() <= most_species &&
         kernel.change_count() + kernel.fluxes.body.size() <= most_operations && kernel.switches.empty() &&
         kernel.bends && kernel.model().events.empty() && kernel.lags.empty() && !kernel.settling &&
         std::ranges::none_of(kernel.model().reactions, has_time);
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
      is_live_(program_.variable()),
      has_stopped_(program_.variable()) {
  const ErrorScale scale(kernel, tolerances, plan_);
  relative_ = scale.relative();
  for (std::size_t i = 0; i < kernel.size(); ++i) peak_shares_.push_back(scale.peak_share(i));
  const System& system = kernel.source().system();
  std::vector<Expr> rates;
  for (const Expr& rate : system.rates)
    rates.push_back(with_own_factor_out(rate, kernel.model().species[rates.size()].symbol));
  rates_ = compile_tape(rates, kernel.non_negative);
  std::vector<Expr> slopes;
  for (std::size_t row = 0; row < kernel.size() && method == Method::rosenbrock; ++row) {
    for (const auto& [column, slope] : species_gradient(system.rates[row], false)) {
      slope_places_.emplace_back(row, column);
      slopes.push_back(-slope);
    }
  }
  slopes_ = compile_tape(slopes, kernel.non_negative);
  const Value time_left = end_ - time_;
  const Value step = min(step_, time_left);
  control(method == Method::runge_kutta ? runge_kutta_step(step) : rosenbrock_step(step), step, time_left);
  program_.finish();
}

/// One over what ErrorScale allows.
LaneSolver::Values LaneSolver::error_weights(const Values& next) {
  Values sizes;
  for (std::size_t i = 0; i < next.size(); ++i) {
    sizes.push_back(max(abs(state_[i]), abs(next[i])));
    if (!tolerances_.absolute) program_.assign(peaks_[i], max(abs(state_[i]), peaks_[i]));
  }
  Values present_swings = peaks_;
  for (const auto& siphon : plan_.siphons) {
    Value siphon_share = program_.constant(0);
    for (const std::size_t i : siphon) siphon_share = max(abs(state_[i]) / peaks_[i], siphon_share);
    for (const std::size_t i : siphon) present_swings[i] = siphon_share * peaks_[i];
  }
  Values weights;
  for (std::size_t i = 0; i < next.size(); ++i) {
    std::vector<std::pair<double, Value>> allowed{
        {relative_, sizes[i]}, {1, program_.constant(tolerances_.absolute.value_or(smallest_lane_floor))}};
    if (!tolerances_.absolute) {
      allowed.emplace_back(relative_, initial_scales_[i] * (peaks_[i] < initial_scales_[i]));
      allowed.emplace_back(relative_ * peak_shares_[i], present_swings[i]);
    }
    weights.push_back(program_.constant(1) / program_.combine(allowed));
  }
  return weights;
}

/// Unlike a maximum, it passes a NaN on.
Value LaneSolver::squared_norm(const Values& errors, const Values& weights) {
  std::vector<std::pair<double, Value>> squares;
  for (std::size_t i = 0; i < errors.size(); ++i) {
    const Value scaled = errors[i] * weights[i];
    squares.emplace_back(1, scaled * scaled);
  }
  return program_.combine(squares);
}

LaneSolver::Attempt LaneSolver::runge_kutta_step(Value step) {
  namespace method = tableau::dop853;
  std::vector<Values> stages;
  const auto sums = [&](const method::Row& weights) {
    Values result;
    for (std::size_t i = 0; i < state_.size(); ++i) result.push_back(program_.combine(weighted(weights, stages, i)));
    return result;
  };
  const auto advanced = [&](const method::Row& weights) {
    Values result = state_;
    for (std::size_t i = 0; i < result.size(); ++i)
      result[i] = program_.advance(state_[i], step, weighted(weights, stages, i));
    return result;
  };
  Values last_argument = state_;
  for (const method::Row& weights : method::a)
    stages.push_back(rates_at(stages.empty() ? state_ : last_argument = advanced(weights)));
  const Values next = advanced(method::b);
  const Values weights = error_weights(next);
  // In units of the step, so that the squares neither overflow nor vanish whatever the unit of time.
  Values step_weights = weights;
  for (Value& weight : step_weights) weight = weight * step;
  const Value fifth = squared_norm(sums(method::error5), step_weights);
  const Value third = squared_norm(sums(method::error3), step_weights);
  // DOP853's blend of its two estimates. The tiny term keeps an exact step from giving 0/0.
  constexpr double third_order_weight = 0.01, tiny_error = 1e-200;
  const Value tiny = program_.constant(tiny_error);
  const Value error = fifth * (fifth / program_.combine({{1, fifth}, {third_order_weight, third}, {1, tiny}}));

  // The last stage and the result are both at the step's end, so their difference probes the Jacobian.
  Values slope_change = rates_at(next);
  for (std::size_t i = 0; i < next.size(); ++i) {
    slope_change[i] = slope_change[i] - stages.back()[i];
    last_argument[i] = next[i] - last_argument[i];
  }
  const double threshold = step_rules::dop853_stiffness.threshold(relative_);
  const Value long_change = threshold * threshold * squared_norm(last_argument, weights);
  return {next, error, long_change < squared_norm(slope_change, step_weights)};
}

LaneSolver::Attempt LaneSolver::rosenbrock_step(Value step) {
  namespace method = tableau::rodas;
  const std::size_t size = state_.size();
  const Value per_step = program_.constant(1) / step;
  const Value diagonal = (1 / method::gamma) * per_step;
  std::vector matrix(size, std::vector<std::optional<Value>>(size));
  const Values slopes = program_.apply(slopes_, state_);
  for (std::size_t e = 0; e < slopes.size(); ++e) matrix[slope_places_[e].first][slope_places_[e].second] = slopes[e];
  for (std::size_t i = 0; i < size; ++i)
    matrix[i][i] = matrix[i][i] ? diagonal + matrix[i][i].value_or(diagonal) : diagonal;
  const LaneFactors factors(std::move(matrix), program_.constant(1));
  std::vector<Values> stages;
  Values argument = state_;
  for (std::size_t stage = 0; stage < method::stages; ++stage) {
    for (std::size_t i = 0; i < size && stage > 0; ++i)
      argument[i] = state_[i] + program_.combine(weighted(method::a[stage], stages, i));
    Values right_side = rates_at(argument);
    for (std::size_t i = 0; i < size && stage > 0; ++i)
      right_side[i] = program_.advance(right_side[i], per_step, weighted(method::c[stage], stages, i));
    stages.push_back(factors.solve(std::move(right_side)));
  }
  for (std::size_t i = 0; i < size; ++i) argument[i] = argument[i] + stages.back()[i];
  return {argument, squared_norm(stages.back(), error_weights(argument))};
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

void LaneSolver::control(const Attempt& attempt, Value step, Value time_left) {
  const auto number = [&](double value) { return program_.constant(value); };
  const bool is_explicit = method_ == Method::runge_kutta;
  const Value floor = number(tolerances_.absolute.value_or(smallest_lane_floor));
  // Positivity projection makes mass. One step may make no more than the floor, nor may all.
  std::vector<std::pair<double, Value>> shortfalls;
  for (std::size_t i = 0; i < state_.size(); ++i) {
    if (kernel_.non_negative[i]) shortfalls.emplace_back(-1, min(attempt.next[i], number(0)));
  }
  const Value shortfall = program_.combine(shortfalls);
  const Value error = program_.combine(
      {{1, with_crossed_bends(attempt.squared_error, attempt.next)}, {negativity_penalty, floor < shortfall}});
  const Value accepted = error < number(1);
  const Value needs_scalar_run =
      program_.combine({{1, lost_digits(state_)}, {1, underflows()}, {1, accepted * crossed_poles(attempt.next)}});
  // The error goes as the step's eighth power, or its fourth.
  // A rejected step of the explicit method wastes twelve stages, and a wide margin makes those rare at no cost in
  // steps.
  constexpr double explicit_safety = 0.64, implicit_safety = 0.8;
  const Value proposed =
      (is_explicit ? explicit_safety : implicit_safety) * rough_inverse_root(error, is_explicit ? 4 : 3);
  const Value factor =
      min(max(proposed, number(step_rules::least_step_factor)), number(step_rules::greatest_step_factor));
  for (std::size_t i = 0; i < state_.size(); ++i) {
    program_.assign(
        state_[i],
        select(accepted, kernel_.non_negative[i] ? max(attempt.next[i], number(0)) : attempt.next[i], state_[i]));
  }
  const Value arrives = accepted * (number(1) - (step < time_left));
  program_.assign(time_, select(accepted, select(arrives, end_, time_ + step), time_));
  program_.assign(step_, step * factor);
  program_.assign(projected_, select(accepted, projected_ + shortfall, projected_));
  const Value is_defined = error < number(Interval::infinity);
  program_.assign(steps_, program_.combine(
                              {{1, steps_}, {1 + undefined_step_cost, number(1)}, {-undefined_step_cost, is_defined}}));
  program_.assign(
      defers_, program_.combine({{1, needs_scalar_run}, {1, floor < projected_}, {1, number(most_steps_) < steps_}}));
  constexpr step_rules::ShortestStep shortest = step_rules::shortest_lane_step;
  const Value step_underflows =
      step_ < program_.combine({{shortest.share_of_time, time_}, {1, number(shortest.length)}});
  std::vector<std::pair<double, Value>> stops{{1, arrives}, {1, step_underflows}, {1, defers_}};
  if (is_explicit) {
    constexpr double steps_worth_saving = step_rules::dop853_stiffness.steps_worth_saving;
    const Value looks_stiff = attempt.nears_stability_limit * (steps_worth_saving * step < time_left);
    program_.assign(
        stiff_steps_,
        max(program_.combine({{1, stiff_steps_}, {1 + non_stiff_credit, looks_stiff}, {-non_stiff_credit, number(1)}}),
            number(0)));
    stops.emplace_back(1, number(stiff_evidence) < stiff_steps_);
  }
  program_.assign(has_stopped_, is_live_ * program_.combine(stops));
}

void LaneSolver::solve(std::span<Job> jobs, lanes::Execute machine, const Progress& checkpoint) const {
  lanes::Program::Registers registers = program_.make_registers();
  const auto at = [&](Value variable, std::size_t lane) -> double& { return program_.at(registers, variable, lane); };
  Evaluator<double> rate_values(rates_);
  Evaluator<double> slope_values(slopes_);
  Evaluator<double> bend_values(bends_);
  Rates rates(kernel_);
  std::vector<double> last(kernel_.size());
  const auto start = [&](const Job& job, std::size_t lane) {
    rate_values.set_parameters(job.parameters);
    slope_values.set_parameters(job.parameters);
    program_.load_parameters(registers, lane, rates_, rate_values);
    program_.load_parameters(registers, lane, slopes_, slope_values);
    program_.load_parameters(registers, lane, cancellations_, rate_values);
    program_.load_parameters(registers, lane, divisors_, rate_values);
    bend_values.set_parameters(job.parameters);
    program_.load_parameters(registers, lane, bends_, bend_values);
    ErrorScale scale(kernel_, tolerances_, plan_);
    rates.set_parameters(job.parameters);
    scale.restart(rates, 0, job.state, job.end);
    rate_values.evaluate(0, job.state);
    // Where nothing moves yet, the rates give no scale for the first step.
    constexpr double fewest_steps = 100;
    double step = job.end / fewest_steps;
    for (std::size_t i = 0; i < job.state.size(); ++i) {
      at(state_[i], lane) = job.state[i];
      at(peaks_[i], lane) = 0;
      at(initial_scales_[i], lane) = scale.initial_scale(i);
      if (rate_values[i] != 0)
        step = std::min(step, step_rules::first_step_change * scale.allowed(i, std::abs(job.state[i])) / relative_ /
                                  std::abs(rate_values[i]));
    }
    at(time_, lane) = at(steps_, lane) = at(stiff_steps_, lane) = at(projected_, lane) = 0;
    at(end_, lane) = job.end;
    at(step_, lane) = step;
  };
  // So near a blow-up, the error in its time decides whether the run has an end at all. And what cannot cross zero
  // may have leapt over it.
  const auto has_unreliable_end = [&](const Job& job, std::size_t lane) {
    // Under a loose tolerance, the error in the time changes a slower growth by this share already.
    constexpr double felt_share = 0.1;
    const double growth_times = std::min(step_rules::blow_up_growth_times, felt_share / relative_);
    for (std::size_t i = 0; i < last.size(); ++i) last[i] = at(state_[i], lane);
    rate_values.set_parameters(job.parameters);
    rate_values.evaluate(job.end, last);
    for (std::size_t i = 0; i < last.size(); ++i) {
      if (last[i] < 0 && job.state[i] >= 0 && !tolerances_.absolute && plan_.has_relative_control[i]) return true;
      if (std::abs(last[i]) > at(peaks_[i], lane) &&
          step_rules::grows_like_blow_up(rate_values[i] / last[i], job.end, growth_times))
        return true;
    }
    return false;
  };
  const Job::Outcome wanted = method_ == Method::runge_kutta ? Job::Outcome::pending : Job::Outcome::stiff;
  std::array<Job*, lanes::width> running{};
  constexpr std::size_t steps_between_checkpoints = 10'000;
  for (auto next = jobs.begin();; program_.run(registers, has_stopped_, steps_between_checkpoints, machine)) {
    if (checkpoint) checkpoint(0);
    for (std::size_t lane = 0; lane < lanes::width; ++lane) {
      Job*& job = running[lane];
      if (job != nullptr && at(has_stopped_, lane) == 0) continue;
      if (job != nullptr && at(time_, lane) == job->end && at(defers_, lane) == 0 && !has_unreliable_end(*job, lane)) {
        for (std::size_t i = 0; i < job->state.size(); ++i) job->state[i] = at(state_[i], lane);
        job->outcome = Job::Outcome::done;
      } else if (job != nullptr) {
        job->outcome = at(stiff_steps_, lane) > stiff_evidence ? Job::Outcome::stiff : Job::Outcome::deferred;
      }
      next = std::find_if(next, jobs.end(), [&](const Job& each) { return each.outcome == wanted; });
      job = next == jobs.end() ? nullptr : &*next++;
      at(is_live_, lane) = job != nullptr ? 1 : 0;
      if (job != nullptr) start(*job, lane);
    }
    if (std::ranges::count(running, nullptr) == lanes::width) return;
  }
}

}  // namespace rxn
