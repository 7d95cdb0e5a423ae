#include "runtime/numerics/simulate/forcing.hpp"

#include <algorithm>
#include <numbers>

#include "lang/symbolic/derivative.hpp"
#include "lang/symbolic/evaluate.hpp"
#include "lang/symbolic/transform.hpp"
#include "runtime/numerics/kernel/rates.hpp"

namespace rxn {
namespace {

/// After how much of its argument a function, or the sawtooth that is made with it, repeats.
std::optional<double> argument_period(const Expr& call) {
  if (call.is(Function::sin) || call.is(Function::cos)) return 2 * std::numbers::pi;
  if (call.is(Function::tan)) return std::numbers::pi;
  return call.is(Function::floor) || call.is(Function::ceil) ? std::optional(1.0) : std::nullopt;
}

/// A function of the time alone, with nothing periodic in it.
bool is_trend(const Expr& expr) {
  bool found = expr.has(Role::time) && !expr.has(Role::species) && !expr.has(Role::local);
  visit(expr, [&](const Expr& part) {
    found = found && !(part.has(Role::time) && argument_period(part));
    return found;
  });
  return found;
}

/// When a trend has moved this far from its first value, if it ever does.
std::optional<double> time_to_move(const Expr& trend, std::span<const double> parameters, double distance) {
  const auto at = [&](double time) { return evaluate(trend, {parameters, {}, time}); };
  const double first = at(0);
  if (!std::isfinite(first) || !(distance > 0)) return std::nullopt;
  const auto has_moved = [&](double time) { return std::abs(at(time) - first) >= distance; };
  // Wide enough for any unit of time.
  constexpr double earliest = 1e-30, latest = 1e30, stride = 16;
  double time = earliest;
  while (time < latest && !has_moved(time)) time *= stride;
  if (time == earliest || time >= latest) return std::nullopt;
  Interval times{time / stride, time};
  // They give about eight digits.
  constexpr int halvings = 30;
  for (int round = 0; round < halvings; ++round) (has_moved(times.middle()) ? times.high : times.low) = times.middle();
  return times.high;
}

bool is_multiple(double period, double unit) {
  // Of a period that one loose run has shown.
  constexpr double measuring_error = 1e-4;
  return std::abs(period - std::round(period / unit) * unit) <= measuring_error * period;
}

/// Irregular, so that no other period matches at all of them.
constexpr std::array phases{0.0917, 0.2851, 0.4733, 0.6619, 0.8573};
constexpr std::array later_turns{1.0, 2.0, 7.0, 31.0, 173.0, 1009.0, 30011.0, 1000003.0};

std::vector<double> rates_and_triggers(Rates& rates, std::span<const double> state, double time) {
  std::vector<double> values(state.size());
  rates.update_modes(time, state);
  rates.evaluate(time, state, values);
  for (const Event& event : rates.kernel().model().events) {
    if (event.timing == Event::Timing::when)
      values.push_back(evaluate(event.trigger, {rates.parameters(), state, time}));
  }
  return values;
}

}  // namespace

Forcing::Forcing(const Kernel& kernel, std::span<const double> parameters, std::span<const double> start) {
  const auto note = [&](std::optional<double> time) {
    if (time && *time > 0 && std::isfinite(*time))
      time_scales = {std::min(time_scales.low, *time), std::max(time_scales.high, *time)};
  };
  const auto note_period = [&](double period) {
    note(period);
    if (std::isfinite(period)) longest_period = std::max(longest_period, period);
  };
  const auto look_at = [&](const Expr& part) {
    if (!part.has(Role::time)) return false;
    exists = true;
    if (part.is(Kind::sum) && is_trend(part)) {
      // For t − 100, and for 100 + t, that gives 100.
      if (const auto time = time_to_move(part, parameters, std::abs(evaluate(part, {parameters})) / 2)) note(2 * *time);
    } else if (const auto period = argument_period(part)) {
      const Expr speed = derivative(part[0], Expr::time());
      if (!speed.varies()) note_period(*period / std::abs(evaluate(speed, {parameters})));
    } else if (part.is(Kind::power) && is_trend(part[1])) {
      note(time_to_move(part[1], parameters, 1));
    } else if (part.is(Kind::call) && !is_piecewise(part.function()) && is_trend(part[0])) {
      note(time_to_move(part[0], parameters, 1));
    }
    return true;
  };
  for (const Reaction& reaction : kernel.model().reactions) {
    if (reaction.flux.has(Role::time)) visit(reaction.flux, look_at);
  }
  for (const Event& event : kernel.model().events) {
    if (event.timing == Event::Timing::when) {
      visit(event.trigger, look_at);
      continue;
    }
    exists = true;
    const double time = evaluate(event.trigger, {parameters, start});
    if (event.timing == Event::Timing::every) note_period(intervals.emplace_back(time));
    if (event.timing == Event::Timing::at && std::isfinite(time)) last_scheduled = std::max(last_scheduled, time);
  }
  for (const Switch& each : kernel.switches) {
    if (each.type == Switch::Type::floor || !is_trend(each.watched)) continue;
    const auto time = time_to_move(each.watched, parameters, std::abs(evaluate(each.watched, {parameters})));
    const auto at = [&](double moment) { return evaluate(each.watched, {parameters, {}, moment}); };
    if (time && at(0) * at(*time) <= 0) last_scheduled = std::max(last_scheduled, *time);
  }
  note(last_scheduled);
}

bool Forcing::repeats(const Kernel& kernel, std::span<const double> parameters, std::span<const double> state,
                      double time, double period, std::span<const double> allowed) const {
  if (!exists) return true;
  if (time <= time_scales.high) return false;
  if (!std::ranges::all_of(intervals, [&](double interval) { return is_multiple(period, interval); })) return false;
  // A measured period is too rough to go a million turns ahead with, but the forcing's own is exact. The response to
  // sin(t)^2 takes only a part of that.
  constexpr double parts = 12;
  const bool follows_forcing = longest_period > 0 && is_multiple(parts * period, longest_period);
  const double shift = follows_forcing ? std::round(parts * period / longest_period) * longest_period : period;
  Rates rates(kernel);
  rates.set_parameters(parameters);
  const auto model_at = [&](double moment) { return rates_and_triggers(rates, state, moment); };
  std::vector<std::vector<double>> now;
  for (const double phase : phases) now.push_back(model_at(time + phase * period));
  std::vector<double> margins(now[0].size());
  for (std::size_t i = 0; i < allowed.size(); ++i) {
    // So far ahead, the phase is rounded.
    constexpr double phase_error = 1e-6;
    const auto [least, greatest] = std::ranges::minmax_element(now, {}, [&](const auto& values) { return values[i]; });
    margins[i] = allowed[i] + phase_error * ((*greatest)[i] - (*least)[i]);
  }
  for (std::size_t k = 0; k < phases.size(); ++k) {
    for (const double turns : later_turns) {
      const std::vector<double> later = model_at(time + phases[k] * period + turns * shift);
      for (std::size_t i = 0; i < later.size(); ++i) {
        if (!(std::abs(later[i] - now[k][i]) <= margins[i])) return false;
      }
    }
  }
  return true;
}

std::optional<double> Forcing::period(const Kernel& kernel, std::span<const double> parameters,
                                      std::span<const double> state) const {
  if (longest_period == 0 || last_scheduled > 0) return std::nullopt;
  Rates rates(kernel);
  rates.set_parameters(parameters);
  // Enough to fall within a short season.
  constexpr int samples = 97;
  const auto time_of = [&](int sample) { return (sample + phases[sample % phases.size()]) / samples * longest_period; };
  std::vector<std::vector<double>> first;
  for (int sample = 0; sample < samples; ++sample) first.push_back(rates_and_triggers(rates, state, time_of(sample)));
  std::vector<double> margins;
  for (std::size_t i = 0; i < first[0].size(); ++i) {
    constexpr double phase_error = 1e-6, rounding = 1e-12;
    Interval range = first[0][i];
    for (const std::vector<double>& values : first) range = hull(range, values[i]);
    margins.push_back(phase_error * range.width() + rounding * range.magnitude());
  }
  const auto fits = [&](double period) {
    for (int sample = 0; sample < samples; ++sample) {
      const double turns = later_turns[sample % later_turns.size()];
      const std::vector<double> later = rates_and_triggers(rates, state, time_of(sample) + turns * period);
      for (std::size_t i = 0; i < later.size(); ++i) {
        if (!(std::abs(later[i] - first[sample][i]) <= margins[i])) return false;
      }
    }
    return std::ranges::all_of(intervals, [&](double interval) { return is_multiple(period, interval); });
  };
  // sin(t)^2 repeats sooner than its sine, and two sines together later than either.
  for (const double multiple : {0.5, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0}) {
    if (fits(multiple * longest_period)) return multiple * longest_period;
  }
  return std::nullopt;
}

}  // namespace rxn
