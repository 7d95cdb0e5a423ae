#include "runtime/numerics/simulate/delay_detector.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "lang/symbolic/print.hpp"
#include "runtime/numerics/simulate/events.hpp"

namespace rxn {
namespace {

/// The methods are of order five. Many lags have so many sums that the smoother ones are left to the error control.
int highest_tracked_order(std::size_t lags) {
  constexpr std::size_t few = 4, many = 30;
  return lags <= few ? 5 : (lags <= many ? 3 : 2);
}

std::vector<double> all_that_may_jump(const RunState& run) {
  std::vector<double> all = run.state;
  all.insert(all.end(), run.rates.parameters().begin(), run.rates.parameters().end());
  all.insert(all.end(), run.rates.modes().begin(), run.rates.modes().end());
  return all;
}

void check_histories(const RunState& run, double time) {
  for (const Expr& name : run.kernel.delayed_names) {
    const Quantity& quantity = run.kernel.model().quantity(name);
    if (!quantity.history) continue;
    const double value = run.history->before_start(name, time);
    if (std::isfinite(value) && (value >= 0 || !quantity.is_amount)) continue;
    throw RunFailure(fmt::format("the history of {} is {:.6g} at t = {:.6g}, which {} cannot be", name.name(), value,
                                 time, quantity.is_amount ? "an amount" : "it"));
  }
}

double bound_on_lags(const RunState& run) {
  const Model& model = run.kernel.model();
  const std::vector<Interval> parameters = parameter_ranges(model, run.rates.parameters());
  std::vector<Interval> species;
  for (const Quantity& each : model.species)
    species.push_back(each.is_amount ? Interval::non_negative() : Interval::whole());
  double longest = 0;
  for (const Expr& lag : run.kernel.lags)
    longest = std::max(longest, enclose(lag, {parameters, species, {0, run.settings.end}}).high);
  return longest;
}

}  // namespace

DelayDetector::DelayDetector(const Kernel& kernel)
    : tape_(compile_tape(kernel.lags)),
      evaluator_(tape_),
      lags_(kernel.lags.size()),
      highest_order_(highest_tracked_order(kernel.lags_in_rates)) {}

void DelayDetector::read_lags(const RunState& run) {
  evaluator_.evaluate(run.time, run.state);
  rounding_ = 0;
  for (std::size_t j = 0; j < lags_.size(); ++j) {
    lags_[j] = evaluator_[j];
    const auto fail = [&](std::string_view problem) {
      throw RunFailure(fmt::format("at t = {:.6g} the delay {} is {:.6g}, {}", run.time, print(run.kernel.lags[j]),
                                   lags_[j], problem));
    };
    if (!std::isfinite(lags_[j])) fail("which is no length of time");
    if (lags_[j] < -instant_share * run.time) fail("and a model cannot look ahead");
    if (!run.history->remembers(run.time - lags_[j])) fail("which is further back than the limit on memory allows");
    if (run.time < lags_[j]) check_histories(run, run.time - lags_[j]);
    if (j < run.kernel.lags_in_rates) rounding_ = std::max(rounding_, same_time_share * std::max(run.time, lags_[j]));
  }
}

void DelayDetector::add_breaking_point(double time, int order) {
  if (order >= highest_order_) return;
  const auto [point, added] = breaking_points_.try_emplace(time, order);
  point->second = std::min(point->second, order);
}

DelayDetector::BreakingPoints::const_iterator DelayDetector::first_passed(double from, double to) const {
  const auto none = breaking_points_.end();
  if (to >= from) {
    const auto next = breaking_points_.upper_bound(from + rounding_);
    return next != none && next->first <= to + rounding_ ? next : none;
  }
  auto last = breaking_points_.lower_bound(from - rounding_);
  return last != breaking_points_.begin() && (--last)->first >= to - rounding_ ? last : none;
}

void DelayDetector::restart(RunState& run) {
  const bool is_start = before_stop_.empty();
  const bool has_jumped = run.history->restart(run.time, run.state, run.rates.parameters());
  if (is_start) longest_lag_ = bound_on_lags(run);
  if (is_start || has_jumped) add_breaking_point(run.time, 0);
  std::vector<double> now = all_that_may_jump(run);
  if (now != before_stop_) add_breaking_point(run.time, 1);
  before_stop_ = std::move(now);
  // After a jump, all that predicts the next step is a constant.
  constexpr double first_reach = 1e-9;
  if (is_start || has_jumped) reach_ = first_reach * (is_start ? run.settings.end : std::max(reach_, run.time));
  evaluator_.set_parameters(run.rates.parameters());
  evaluator_.set_history(run.history.get());
  read_lags(run);
}

double DelayDetector::foresight(const RunState& run) {
  evaluator_.set_parameters(run.rates.parameters());
  evaluator_.set_history(run.history.get());
  read_lags(run);
  // A lag of zero may be about to grow.
  constexpr double least_share = 1e-9;
  double time = run.time_left();
  for (std::size_t j = 0; j < run.kernel.lags_in_rates; ++j)
    time = std::min(time, std::max(lags_[j], least_share * run.settings.end));
  return time;
}

double DelayDetector::prepare(RunState& run) {
  run.history->withdraw();
  // A lag of zero must not hold the run.
  constexpr double least_reach = 1e-12;
  run.history->overlap = reach_ = std::max(reach_, least_reach * run.time);
  double limit = Interval::infinity;
  for (std::size_t j = 0; j < run.kernel.lags_in_rates; ++j) {
    limit = std::min(limit, run.time + run.history->resolved_span(run.time - lags_[j], std::max(lags_[j], reach_)));
  }
  for (std::size_t j = 0; j < run.kernel.lags_in_rates; ++j) {
    const auto next = first_passed(run.time - lags_[j], Interval::infinity);
    if (next == breaking_points_.end() || run.kernel.lags[j].varies()) continue;
    // Rounding must not leave a sliver before it.
    if (const double due = next->first + lags_[j]; due < limit + instant_share * (limit - run.time)) limit = due;
  }
  return limit;
}

std::optional<double> DelayDetector::first_crossing(const RunState& run, const Step& step) {
  state_.resize(run.state.size());
  const auto has_crossed = [&](double time) {
    step.interpolate(time, state_);
    evaluator_.evaluate(time, state_);
    for (std::size_t j = 0; j < run.kernel.lags_in_rates; ++j) {
      if (run.kernel.lags[j].varies() &&
          first_passed(run.time - lags_[j], time - evaluator_[j]) != breaking_points_.end())
        return true;
    }
    return false;
  };
  Interval times{step.begin(), step.end()};
  if (breaking_points_.empty() || !has_crossed(times.high)) return std::nullopt;
  while (times.middle() > times.low && times.middle() < times.high)
    (has_crossed(times.middle()) ? times.high : times.low) = times.middle();
  return times.high;
}

StepVerdict DelayDetector::inspect(RunState& run, const TrialStep& step) {
  const double length = step.end() - step.begin();
  evaluator_.evaluate(step.end(), step.raw_end());
  bool overlaps = false;
  holds_steps_ = false;
  for (std::size_t j = 0; j < run.kernel.lags_in_rates; ++j) {
    overlaps |= evaluator_[j] < std::max(reach_, (1 - instant_share) * length);
    holds_steps_ |= length >= (1 - instant_share) * std::max(lags_[j], reach_);
  }
  std::vector<double> used(overlaps ? run.state.size() : 0), found(used.size());
  if (overlaps) run.rates.evaluate(step.end(), step.raw_end(), used);
  run.history->propose({step.begin(), step.end()},
                       [&](double time, std::span<double> state) { step.interpolate(time, state); });
  if (overlaps) run.rates.evaluate(step.end(), step.raw_end(), found);
  overlap_error_ = 0;
  for (std::size_t i = 0; i < used.size(); ++i) {
    // The difference grows from zero as a power of the time, so its mean is well below its last value.
    constexpr double mean_share = 0.25;
    const double size = std::max(std::abs(run.state[i]), std::abs(step.raw_end()[i]));
    overlap_error_ =
        std::max(overlap_error_, mean_share * length * std::abs(found[i] - used[i]) / run.scale.allowed(i, size));
  }
  constexpr double shortest_retaken = 1e-11, retaken_share = 0.25;
  if (overlap_error_ > 1 && length > shortest_retaken * step.end()) {
    reach_ = retaken_share * length;
    constexpr std::size_t longest_pause = 256;
    steps_to_wait_ = pause_ = std::min(2 * pause_ + 1, longest_pause);
    return StepVerdict::retake_to(run.time + reach_);
  }
  const auto crossing = first_crossing(run, step);
  return crossing ? StepVerdict::cut_at(*crossing) : StepVerdict::accept();
}

bool DelayDetector::observe(RunState& run, const TrialStep& step) {
  run.history->keep_until(run.time);
  run.history->overlap = 0;
  const std::vector<double> earlier = lags_;
  read_lags(run);
  int order = highest_order_ + 1;
  for (std::size_t j = 0; j < run.kernel.lags_in_rates; ++j) {
    const double then = run.time - lags_[j];
    for (auto point = first_passed(step.begin() - earlier[j], then); point != breaking_points_.end();
         point = first_passed(point->first, then))
      order = std::min(order, point->second + 1);
  }
  add_breaking_point(run.time, order);
  const double oldest = run.time - (1 + instant_share) * longest_lag_ - rounding_;
  run.history->forget_before(oldest);
  breaking_points_.erase(breaking_points_.begin(), breaking_points_.lower_bound(oldest));
  before_stop_ = all_that_may_jump(run);

  // As in the control of steps, for an error of order five.
  constexpr double safety = 0.7, greatest_growth = 2;
  const double next =
      (step.raw().end() - step.begin()) * std::min(greatest_growth, safety * std::pow(overlap_error_, -0.2));
  reach_ = steps_to_wait_ > 0 ? std::min(reach_, next) : next;
  if (steps_to_wait_ > 0) {
    --steps_to_wait_;
  } else if (overlap_error_ > 0 && pause_ > 0) {
    --pause_;
  }
  return order <= highest_order_;
}

}  // namespace rxn
