#include "runtime/numerics/simulate/stiffness.hpp"

#include <algorithm>

#include "runtime/numerics/simulate/step_rules.hpp"

namespace rxn {

bool StiffnessTest::test(RunState& run, const Stepper& stepper) {
  constexpr step_rules::StiffnessRule rule = step_rules::dopri5_stiffness;
  const double mean_step = (run.time - std::exchange(last_time_, run.time)) / steps_between_tests;
  if (run.time_left() < rule.steps_worth_saving * mean_step) return false;
  const bool looks_stiff = mean_step * spectral_radius(run, stepper.state()) > rule.threshold(run.scale.relative());
  stiff_tests_in_a_row_ = looks_stiff ? stiff_tests_in_a_row_ + 1 : 0;
  // One test alone may have fallen on a sharp turn.
  constexpr int tests_to_confirm = 2;
  return stiff_tests_in_a_row_ >= tests_to_confirm;
}

bool StiffnessTest::is_stiff_from_start(RunState& run) {
  // A smaller model can afford the explicit steps that show it for sure.
  constexpr std::size_t large_model = 100;
  // An explicit method needs about one step for each of the fastest time scales in the run.
  return run.state.size() >= large_model &&
         spectral_radius(run) * run.settings.end > step_rules::dopri5_stiffness.steps_worth_saving;
}

double StiffnessTest::spectral_radius(RunState& run, std::span<const double> state) {
  // Near the square root of the rounding unit, which balances rounding against curvature.
  constexpr double difference_share = 1e-7;
  // An irregular admixture reaches modes that have only now become fast.
  constexpr double admixture = 0.01, golden_angle = 2.4;
  const std::size_t size = state.size();
  if (std::ranges::none_of(direction_, [](double x) { return x != 0; })) direction_.assign(size, 0);
  std::vector<double> increments(size);
  std::vector<double> perturbed(size);
  std::vector<double> perturbed_rates(size);
  for (std::size_t i = 0; i < size; ++i) {
    increments[i] =
        run.absent[i] ? 0 : difference_share * run.scale.allowed(i, std::abs(state[i])) / run.scale.relative();
    direction_[i] += admixture * std::sin(static_cast<double>(i + 1) * golden_angle);
  }
  const std::vector<double> rates = run.rates_at(state);
  constexpr int rounds = 4;
  std::array<double, rounds> growth{};
  for (double& largest : growth) {
    for (std::size_t i = 0; i < size; ++i) perturbed[i] = state[i] + increments[i] * direction_[i];
    run.rates.evaluate(run.time, perturbed, perturbed_rates);
    for (std::size_t i = 0; i < size; ++i) {
      const double change = (perturbed_rates[i] - rates[i]) / increments[i];
      direction_[i] = std::isfinite(change) ? change : 0;
      largest = std::max(largest, std::abs(direction_[i]));
    }
    if (largest == 0) return 0;
    for (double& component : direction_) component /= largest;
  }
  // Under a complex pair the growth swings from round to round.
  return std::sqrt(growth[rounds - 1] * growth[rounds - 2]);
}

}  // namespace rxn
