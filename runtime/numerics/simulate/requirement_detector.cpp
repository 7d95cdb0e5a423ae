#include "runtime/numerics/simulate/requirement_detector.hpp"

#include <fmt/format.h>

#include "lang/support/unicode.hpp"
#include "lang/symbolic/print.hpp"

namespace rxn {

RequirementDetector::RequirementDetector(const Kernel& kernel)
    : fixed_parts_(kernel.requirements), conditions_(kernel.requirements), is_broken_(conditions_.size()) {}

std::optional<std::size_t> RequirementDetector::newly_broken(const RunState& run, double time,
                                                             std::span<const double> state) {
  std::vector<Interval> ranges;
  for (std::size_t i = 0; i < state.size(); ++i) {
    const double error = run.steps == 0 ? 0 : run.scale.uncertainty()[i];
    ranges.push_back(state[i] + Interval{-error, error});
  }
  conditions_.evaluate(time, ranges);
  for (std::size_t k = 0; k < is_broken_.size(); ++k) {
    if (!is_broken_[k] && conditions_[k].is_zero()) return k;
  }
  return std::nullopt;
}

void RequirementDetector::warn(RunState& run, std::size_t requirement, double time) {
  is_broken_[requirement] = true;
  const auto& [condition, message, origin] = run.kernel.model().requirements[requirement];
  constexpr std::size_t longest_shown = 20;
  const std::string shown =
      condition.is_constant() || condition.size() > longest_shown ? "" : ", " + print(condition) + ",";
  run.warnings.push_back(fmt::format("the constraint on line {}{} is violated at t = {:.4g}{}{}", origin.span.line(),
                                     shown, time, message.empty() ? "" : ": ", printable(message)));
}

void RequirementDetector::restart(RunState& run) {
  fixed_parts_.set_parameters(run.rates.parameters());
  conditions_.set_parameters_from(fixed_parts_);
  conditions_.set_history(run.history.get());
  while (const auto broken = newly_broken(run, run.time, run.state)) warn(run, *broken, run.time);
}

bool RequirementDetector::observe(RunState& run, const TrialStep& step) {
  std::vector<double> state(run.state.size());
  const auto broken_at = [&](double time) {
    step.interpolate(time, state);
    return newly_broken(run, time, state);
  };
  // Quiet rates allow long steps, in which a condition on the time may still change.
  constexpr double fewest_in_step = 4, fewest_in_run = 1000;
  const double length = step.end() - step.begin();
  const auto samples = static_cast<int>(std::max(fewest_in_step, fewest_in_run * length / run.settings.end));
  for (int k = 1; k <= samples; ++k) {
    const double time = std::min(step.begin() + length * k / samples, step.end());
    while (auto broken = broken_at(time)) {
      Interval times{step.begin() + length * (k - 1) / samples, time};
      while (times.width() > instant_share * time) {
        const auto earlier = broken_at(times.middle());
        (earlier ? times.high : times.low) = times.middle();
        if (earlier) broken = earlier;
      }
      warn(run, *broken, times.high);
    }
  }
  return false;
}

}  // namespace rxn
