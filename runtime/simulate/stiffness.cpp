#include "runtime/simulate/stiffness.hpp"

#include <algorithm>

namespace rxn {

bool StiffnessTest::is_stiff(const Problem& problem, const Stepper& stepper, double end) {
  constexpr std::size_t steps_between_tests = 25;
  if (++steps_ % steps_between_tests != 0) return false;
  const double mean_step = (stepper.end() - std::exchange(last_time_, stepper.end())) / steps_between_tests;
  constexpr double steps_worth_saving = 300;
  if (end - stepper.end() < steps_worth_saving * mean_step) return false;
  // Accuracy alone gives steps of about 3·tolerance^(1/5) of the fastest time scale; stability allows 3.3.
  const double threshold = std::min(2.0, 30 * std::pow(problem.scale.relative(), 0.2));
  signs_ = mean_step * fastest_rate(problem, stepper.end(), stepper.state()) > threshold ? signs_ + 1 : 0;
  return signs_ >= 2;
}

bool StiffnessTest::is_stiff_from_start(const Problem& problem, std::span<const double> start, double end) {
  constexpr std::size_t large_model = 100;
  constexpr double time_scales_worth_skipping = 300;
  return start.size() >= large_model && fastest_rate(problem, 0, start) * end > time_scales_worth_skipping;
}

/// The Jacobian's spectral radius, by power iteration on differences. The direction carries over between calls.
double StiffnessTest::fastest_rate(const Problem& problem, double time, std::span<const double> state) {
  const std::size_t size = state.size();
  if (std::ranges::none_of(direction_, [](double x) { return x != 0; })) direction_.assign(size, 0);
  std::vector<double> nudges(size);
  std::vector<double> rates(size);
  std::vector<double> nudged(size);
  std::vector<double> nudged_rates(size);
  for (std::size_t i = 0; i < size; ++i) {
    nudges[i] = problem.absent[i] ? 0 : 1e-7 * problem.scale.allowed(i, std::abs(state[i])) / problem.scale.relative();
    // An irregular admixture reaches modes that have only now become fast.
    direction_[i] += 0.01 * std::sin(static_cast<double>(i + 1) * 2.4);
  }
  problem.rates.evaluate(time, state, rates);
  constexpr int rounds = 4;
  std::array<double, rounds> growth{};
  for (double& largest : growth) {
    for (std::size_t i = 0; i < size; ++i) nudged[i] = state[i] + nudges[i] * direction_[i];
    problem.rates.evaluate(time, nudged, nudged_rates);
    for (std::size_t i = 0; i < size; ++i) {
      const double change = (nudged_rates[i] - rates[i]) / nudges[i];
      direction_[i] = std::isfinite(change) ? change : 0;
      largest = std::max(largest, std::abs(direction_[i]));
    }
    if (largest == 0) return 0;
    for (double& component : direction_) component /= largest;
  }
  return std::sqrt(growth[rounds - 1] * growth[rounds - 2]);
}

}  // namespace rxn
