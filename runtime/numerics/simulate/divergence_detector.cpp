#include "runtime/numerics/simulate/divergence_detector.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "runtime/numerics/simulate/step_rules.hpp"

namespace rxn {
namespace {

/// Beyond any quantity in a model, and far enough below overflow to compare the growth at the two sizes.
constexpr double huge = 1e100;

std::size_t largest(std::span<const double> state) {
  return std::ranges::max_element(state, {}, [](double x) { return std::abs(x); }) - state.begin();
}

DivergenceDetector::Diagnosis blow_up_of(const RunState& run, std::size_t species) {
  return {RunStatus::blow_up,
          fmt::format("{} blows up: it becomes infinite at t = {:.6g}", run.name(species), run.time)};
}

/// With only one method tried, the fault may lie with the method as well as with the model.
DivergenceDetector::Diagnosis dead_end_of(const RunState& run, std::size_t species) {
  const std::string where = fmt::format("the run cannot get past t = {:.6g}, where {} = {:.6g}", run.time,
                                        run.name(species), run.state[species]);
  const Stepping::Method method = run.settings.stepping.method;
  if (method == Stepping::Method::automatic)
    return {RunStatus::failed, where + ": just beyond, a rate is infinite or undefined"};
  return {RunStatus::failed,
          fmt::format("{}: either the chosen method, {}, cannot follow the model there, or just beyond, a rate is "
                      "infinite or undefined",
                      where, method == Stepping::Method::bdf ? "BDF" : "Runge-Kutta"),
          {"; {} tries both methods", {Control::option("method", "auto")}}};
}

}  // namespace

bool DivergenceDetector::observe(RunState& run, const TrialStep& step) {
  const std::vector<double>& state = run.state;
  const double end = step.raw().end();
  if (end - step.begin() > instant_share * end) before_collapse_ = state;
  if (huge_growth_time_ || std::ranges::none_of(state, [](double x) { return std::abs(x) > huge; })) return false;
  std::vector<double> slopes(state.size());
  run.rates.evaluate(end, state, slopes);
  const std::size_t i = largest(state);
  huge_growth_time_ = state[i] / slopes[i];
  return false;
}

DivergenceDetector::Diagnosis DivergenceDetector::diagnose(RunState& run) const {
  const std::vector<double>& state = run.state;
  const std::vector<double> slopes = run.rates_at(state);
  if (const std::size_t i = largest(state); huge_growth_time_ && std::abs(state[i]) > huge) {
    // Under exponential growth x/x′ holds steady; towards a blow-up it falls as a power of the size.
    constexpr double collapsed_share = 0.05;
    if (state[i] / slopes[i] < collapsed_share * *huge_growth_time_) return blow_up_of(run, i);
    return {RunStatus::overflow, fmt::format("{} overflows at t = {:.6g}: it stays finite, but the numbers pass the "
                                             "largest that can be held, about 1e308",
                                             run.name(i), run.time)};
  }
  // Keeps a species at zero from dividing by it.
  constexpr double least_size = 1e-300;
  // Even a logarithmic blow-up gains this factor while the steps collapse, and a bounded solution does not.
  constexpr double telling_growth = 1.1;
  const auto speed = [&](std::size_t i) { return std::abs(slopes[i]) / std::max(std::abs(state[i]), least_size); };
  std::size_t fastest = 0;
  for (std::size_t i = 0; i < state.size(); ++i) {
    if (!std::isfinite(slopes[i])) {
      return {RunStatus::failed, fmt::format("the rate of {} is undefined at t = {:.6g}; look for a division by zero, "
                                             "or a root or logarithm of a negative number",
                                             run.name(i), run.time)};
    }
    const bool has_grown =
        !before_collapse_.empty() && std::abs(state[i]) > telling_growth * std::abs(before_collapse_[i]);
    if (has_grown && state[i] * slopes[i] > 0 && step_rules::grows_like_blow_up(speed(i), run.time))
      return blow_up_of(run, i);
    if (speed(i) > speed(fastest)) fastest = i;
  }
  return dead_end_of(run, fastest);
}

}  // namespace rxn
