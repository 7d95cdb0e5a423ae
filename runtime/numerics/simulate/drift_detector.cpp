#include "runtime/numerics/simulate/drift_detector.hpp"

#include <algorithm>
#include <cmath>

#include "runtime/numerics/simulate/pole_detector.hpp"

namespace rxn {

DriftDetector::DriftDetector(const Kernel& kernel)
    : tape_(kernel.projection ? divisors_of(kernel.projection->fluxes) : Tape()), divisors_(tape_) {}

void DriftDetector::restart(RunState& run) {
  run.projector->restart(run.rates.parameters(), run.time, run.state);
  divisors_.set_parameters(run.rates.parameters());
  divisors_.set_locals(run.projector->modes());
}

std::vector<double> DriftDetector::divisors_at(double time, std::span<const double> state) {
  divisors_.evaluate(time, state);
  std::vector<double> values(divisors_.size());
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = divisors_[i];
  return values;
}

StepVerdict DriftDetector::inspect(RunState& run, const TrialStep& step) {
  const double length = step.end() - step.begin();
  // A switch cuts a step where a fast reaction's divisor is zero.
  if (step.is_cut() || length < instant_share * step.end()) return StepVerdict::accept();
  const auto keeps_sign = [](double before, double after) {
    return !(std::min(before, after) < 0 && std::max(before, after) > 0);
  };
  return std::ranges::equal(divisors_at(run.time, run.state), divisors_at(step.end(), step.raw_end()), keeps_sign)
             ? StepVerdict::accept()
             : StepVerdict::retake_to(run.time + length / 2);
}

bool DriftDetector::observe(RunState& run, const TrialStep& step) {
  // What has only ever been the rounding of its neighbours has no scale of its own.
  constexpr double steps_of_error = 30, rounding = 1e-15;
  std::vector<double> largest(run.kernel.subsystems.sizes.size());
  for (std::size_t i = 0; i < run.state.size(); ++i) {
    double& size = largest[run.kernel.subsystems.index[i]];
    size = std::max(size, std::abs(run.state[i]));
  }
  for (std::size_t i = 0; i < run.state.size(); ++i) {
    const double noise = run.never_zero[i] ? 0 : rounding * largest[run.kernel.subsystems.index[i]];
    const double drift = std::abs(run.state[i] - step.raw_end()[i]);
    if (drift > steps_of_error * run.scale.allowed(i, std::abs(run.state[i])) + noise && run.state[i] != 0) return true;
  }
  return false;
}

}  // namespace rxn
