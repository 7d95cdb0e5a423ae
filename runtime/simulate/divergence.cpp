#include "runtime/simulate/divergence.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace rxn {
namespace {

constexpr double huge = 1e100;

std::size_t largest(std::span<const double> state) {
  return std::ranges::max_element(state, {}, [](double x) { return std::abs(x); }) - state.begin();
}

std::vector<double> rates_at(Rates& rates, double time, std::span<const double> state) {
  std::vector<double> slopes(state.size());
  rates.evaluate(time, state, slopes);
  return slopes;
}

}  // namespace

void Divergence::observe(Rates& rates, const Step& step, std::span<const double> state) {
  if (state.empty()) return;
  if (step.end() - step.begin() > 1e-9 * step.end()) before_collapse_.assign(state.begin(), state.end());
  if (huge_doubling_time_ || std::ranges::none_of(state, [](double x) { return std::abs(x) > huge; })) return;
  const std::size_t i = largest(state);
  huge_doubling_time_ = state[i] / rates_at(rates, step.end(), state)[i];
}

void Divergence::diagnose(Rates& rates, RunResult& result) const {
  const std::vector<Quantity>& species = rates.kernel().model.species;
  const std::vector<double>& state = result.state;
  const std::vector<double> slopes = rates_at(rates, result.time, state);
  const auto report = [&](RunStatus status, std::string problem) {
    result.status = status;
    result.problem = std::move(problem);
  };
  const auto report_blow_up = [&](std::size_t i) {
    report(RunStatus::blow_up,
           fmt::format("{} blows up: it becomes infinite at t = {:.6g}", species[i].name(), result.time));
  };
  if (const std::size_t i = largest(state); huge_doubling_time_ && std::abs(state[i]) > huge) {
    // Under exponential growth the doubling time holds steady; towards a blow-up it falls as a power of the size.
    if (state[i] / slopes[i] < 0.05 * *huge_doubling_time_) return report_blow_up(i);
    return report(RunStatus::overflow, fmt::format("{} overflows at t = {:.6g}: it stays finite, but the numbers pass "
                                                   "the largest that can be held, about 1e308",
                                                   species[i].name(), result.time));
  }
  std::size_t fastest = 0;
  const auto speed = [&](std::size_t i) { return std::abs(slopes[i]) / std::max(std::abs(state[i]), 1e-300); };
  for (std::size_t i = 0; i < state.size(); ++i) {
    if (!std::isfinite(slopes[i])) {
      return report(RunStatus::failed, fmt::format("the rate of {} is undefined at t = {:.6g}; look for a division by "
                                                   "zero, or a root or logarithm of a negative number",
                                                   species[i].name(), result.time));
    }
    const bool soars = !before_collapse_.empty() && std::abs(state[i]) > 1.1 * std::abs(before_collapse_[i]);
    if (soars && state[i] * slopes[i] > 0 && speed(i) * result.time > 1e6) return report_blow_up(i);
    if (speed(i) > speed(fastest)) fastest = i;
  }
  report(
      RunStatus::failed,
      fmt::format("the run cannot get past t = {:.6g}, where {} = {:.6g}: just beyond, a rate is infinite or undefined",
                  result.time, species[fastest].name(), state[fastest]));
}

}  // namespace rxn
