#include "runtime/numerics/simulate/positivity_projection.hpp"

#include <algorithm>

namespace rxn {

bool PositivityProjection::applies_to(const RunState& run) const {
  return std::ranges::count(run.signs.keeps_sign, true) > 0;
}

bool PositivityProjection::observe(RunState& run, const TrialStep& /*step*/) {
  std::vector<std::size_t> negative;
  for (std::size_t i = 0; i < run.state.size(); ++i) {
    if (run.state[i] < 0 && run.signs.keeps_sign[i]) negative.push_back(i);
  }
  if (negative.empty()) return false;
  std::vector<double> projected = run.state;
  for (const std::size_t i : negative) projected[i] = 0;
  const std::vector<double> slopes = run.rates_at(run.state);
  const std::vector<double> projected_slopes = run.rates_at(projected);
  std::erase_if(negative, [&](std::size_t i) { return !(slopes[i] < 0 && projected_slopes[i] >= 0); });
  for (const std::size_t i : negative) run.state[i] = 0;
  return !negative.empty();
}

}  // namespace rxn
