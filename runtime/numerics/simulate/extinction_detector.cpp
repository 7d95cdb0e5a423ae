#include "runtime/numerics/simulate/extinction_detector.hpp"

namespace rxn {

bool ExtinctionDetector::extinguish(RunState& run) {
  std::vector<double> state = run.state;
  std::vector<double> slopes = run.rates_at(state);
  std::vector<std::size_t> extinct;
  for (std::size_t i = 0; i < state.size(); ++i) {
    const double time_to_zero = -state[i] / slopes[i];
    if (!(time_to_zero > 0 && time_to_zero < instant_share * run.time)) continue;
    if (std::abs(state[i]) > run.scale.uncertainty()[i]) continue;
    state[i] = 0;
    extinct.push_back(i);
  }
  // Putting one back may set another moving, so this goes on until all that are left stay at zero.
  const auto put_back_if_moving = [&](std::size_t i) {
    if (slopes[i] != 0) state[i] = run.state[i];
    return slopes[i] != 0;
  };
  while (!extinct.empty()) {
    slopes = run.rates_at(state);
    if (std::erase_if(extinct, put_back_if_moving) == 0) break;
  }
  if (extinct.empty()) return false;
  run.state = std::move(state);
  ++run.extinctions;
  return true;
}

}  // namespace rxn
