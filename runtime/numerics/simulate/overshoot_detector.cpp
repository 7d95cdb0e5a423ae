#include "runtime/numerics/simulate/overshoot_detector.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace rxn {

StepVerdict OvershootDetector::inspect(RunState& run, const TrialStep& step) {
  // The stiff solver takes no step much shorter than this share of the time.
  constexpr double resolved_share = 1e-12;
  const double length = step.end() - run.time;
  if (length <= resolved_share * step.end()) return StepVerdict::accept();
  const std::span<const double> before = run.state, after = step.raw_end(), uncertainty = run.scale.uncertainty();
  double share_to_zero = 1;
  for (std::size_t i = 0; i < after.size(); ++i) {
    if (after[i] >= -uncertainty[i] || before[i] < 0) continue;
    if (!run.signs.stays_non_negative[i] && !run.signs.keeps_sign[i]) continue;
    share_to_zero = std::min(share_to_zero, before[i] / (before[i] - after[i]));
    if (before[i] == 0) count_fall_from_zero(run, i);
  }
  std::erase_if(falls_from_zero_, [&](const auto& entry) { return before[entry.first] > uncertainty[entry.first]; });
  if (share_to_zero == 1) return StepVerdict::accept();
  // The least share keeps an amount that starts at zero from holding the run there.
  constexpr double short_of_zero = 0.9, least_share = 0.1;
  return StepVerdict::retake_to(run.time + std::max(short_of_zero * share_to_zero, least_share) * length);
}

void OvershootDetector::count_fall_from_zero(const RunState& run, std::size_t species) {
  // Each fall may make as much mass as the run's uncertainty, so they must not go on.
  constexpr std::size_t most_falls = 200;
  if (++falls_from_zero_[species] <= most_falls) return;
  throw RunFailure(fmt::format("the run cannot get past t = {:.6g}: its steps keep taking {} below zero, where a "
                               "rate turns too sharply for the tolerance",
                               run.time, run.name(species)),
                   {"; a smaller {} may help", {Control::option("atol")}});
}

}  // namespace rxn
