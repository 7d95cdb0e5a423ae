#include "runtime/numerics/simulate/depletion_detector.hpp"

#include <fmt/format.h>

namespace rxn {
namespace {

std::optional<std::size_t> first_depleted(const RunState& run, std::span<const double> state) {
  // What nothing can drain is below zero by error alone. A stop is dear, so it may be this many floors below.
  constexpr double floors_of_error = 100;
  // What leaves a lag after it came, or as fast reactions ask, ends at zero only to within the errors of the whole run.
  const bool cancels = run.history || run.kernel.settling;
  for (std::size_t i = 0; i < state.size(); ++i) {
    if (cancels && !run.signs.stays_non_negative[i] && state[i] >= -run.scale.uncertainty()[i]) continue;
    if (state[i] < 0 && run.kernel.non_negative[i] &&
        state[i] < -run.scale.allowed(i, 0) * (run.signs.stays_non_negative[i] ? floors_of_error : 1))
      return i;
  }
  return std::nullopt;
}

}  // namespace

StepVerdict DepletionDetector::inspect(RunState& run, const TrialStep& step) {
  depleted_ = first_depleted(run, step.raw_end());
  if (!depleted_) return StepVerdict::accept();
  if (run.signs.stays_non_negative[*depleted_]) return StepVerdict::cut_at(step.end());
  std::vector<double> state(run.state.size());
  Interval times{step.begin(), step.end()};
  while (times.middle() > times.low && times.middle() < times.high) {
    step.raw().interpolate(times.middle(), state);
    const auto found = first_depleted(run, state);
    (found ? times.high : times.low) = times.middle();
    if (found) depleted_ = found;
  }
  return StepVerdict::cut_at(times.high);
}

void DepletionDetector::restart(RunState& run) {
  const auto species = std::exchange(depleted_, std::nullopt);
  if (!species) return;
  const auto& drain = run.signs.boundaries[*species].drain;
  if (!drain || run.state[*species] > 0 || run.rates_at(run.state)[*species] >= 0) return;
  throw RunFailure(
      fmt::format("{} runs out at t = {:.6g}, but line {} goes on removing it, and an amount cannot be negative",
                  run.name(*species), run.time, run.kernel.model().reactions[*drain].origin.span.line()));
}

}  // namespace rxn
