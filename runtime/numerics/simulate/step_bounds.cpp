#include "runtime/numerics/simulate/step_bounds.hpp"

#include <algorithm>

namespace rxn {

StepBounds::StepBounds(const Tape& tape, std::size_t species_count) : tape_(tape), fixed_parts_(tape), outputs_(tape) {
  if (tape.species.empty()) return;
  samples_.fill(std::vector<double>(species_count));
  ranges_.resize(species_count);
}

void StepBounds::restart(const Rates& rates) {
  fixed_parts_.set_parameters(rates.parameters());
  outputs_.set_parameters_from(fixed_parts_);
  outputs_.set_locals(rates.modes());
  outputs_.set_history(rates.history());
}

const Evaluator<Interval>& StepBounds::over(const Step& step, Interval times) {
  if (!ranges_.empty()) {
    step.interpolate(times.low, samples_[0]);
    step.interpolate(times.middle(), samples_[1]);
    step.interpolate(times.high, samples_[2]);
  }
  for (const auto [i, target] : tape_.species)
    ranges_[i] = range_from_samples(samples_[0][i], samples_[1][i], samples_[2][i]);
  outputs_.evaluate(times, ranges_);
  return outputs_;
}

const Evaluator<Interval>& StepBounds::with_rounding(double time, std::span<const double> state) {
  constexpr double rounding = 8 * std::numeric_limits<double>::epsilon();
  for (const auto [i, target] : tape_.species) ranges_[i] = state[i] * Interval{1 - rounding, 1 + rounding};
  outputs_.evaluate(time, ranges_);
  return outputs_;
}

}  // namespace rxn
