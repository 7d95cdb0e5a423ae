#include "runtime/numerics/simulate/stagnation.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "runtime/numerics/kernel/singular_points.hpp"
#include "runtime/numerics/simulate/events.hpp"

namespace rxn {
namespace {

/// Whether some species will have died out within this time. The short steps that lead up to that end by themselves.
bool nears_extinction(RunState& run, double time) {
  const std::vector<double> slopes = run.rates_at(run.state);
  for (std::size_t i = 0; i < slopes.size(); ++i) {
    const double time_to_zero = -run.state[i] / slopes[i];
    if (run.signs.boundaries[i].is_invariant && time_to_zero > 0 && time_to_zero < time)
      return has_roots(run.kernel.fluxes);
  }
  return false;
}

}  // namespace

void StagnationTest::look_at(std::span<const double> state) {
  for (std::size_t i = 0; i < state.size(); ++i) {
    if (i == paths_.size()) paths_.push_back({state[i], state[i]});
    Path& path = paths_[i];
    path.travel += std::abs(std::min(std::max(state[i], path.visited.low), path.visited.high) - path.last);
    path.last = state[i];
    path.visited = hull(path.visited, state[i]);
  }
}

bool StagnationTest::has_swung(const ErrorScale& scale) {
  constexpr double wide = 0.1, above_noise = 1e3;
  bool found = false;
  for (std::size_t i = 0; i < paths_.size(); ++i) {
    const double size = paths_[i].visited.magnitude();
    found = std::exchange(paths_[i].travel, 0) > std::max(wide * size, above_noise * scale.allowed(i, size)) || found;
  }
  return found;
}

bool StagnationTest::judge_window(RunState& run, const Stepper& stepper, StiffnessTest& stiffness) {
  // A run that will end within a million steps is left to do so.
  constexpr double affordable_windows = 1000;
  // Away from sharp turns, a healthy controller has far fewer than one step in ten rejected.
  constexpr std::size_t most_rejections = window / 10;
  // A window that makes up half of the time so far belongs to a start, where the steps are still growing.
  constexpr double growing_share = 0.5;
  const std::size_t rejections = stepper.rejections() - std::exchange(earlier_rejections_, stepper.rejections());
  advance_ = run.time - std::exchange(window_start_, run.time);
  // An oscillation needs its steps, however far off the end is.
  if (has_swung(run.scale) || advance_ * affordable_windows >= run.time_left() || is_held_by_settings(run, stiffness))
    return false;
  const bool is_needlessly_slow = advance_ < growing_share * run.time && advance_ * stiffness.spectral_radius(run) < 1;
  if (rejections <= most_rejections && !is_needlessly_slow) return false;
  const bool had_extinction = std::exchange(earlier_extinctions_, run.extinctions) != run.extinctions;
  return !had_extinction && !nears_extinction(run, advance_);
}

/// Steps that are short at the user's wish are no reason to give up accuracy.
bool StagnationTest::is_held_by_settings(RunState& run, StiffnessTest& stiffness) const {
  const auto [method, longest_step] = run.settings.stepping;
  const double mean_step = advance_ / window;
  // At this share of what the settings allow, higher floors could gain little.
  constexpr double near_limit = 0.25;
  if (longest_step && mean_step > near_limit * *longest_step) return true;
  // Beside the edge of a root the spectral radius has no bound, and there higher floors do help.
  return method == Stepping::Method::runge_kutta && !has_roots(run.kernel.fluxes) &&
         mean_step * stiffness.spectral_radius(run) > near_limit;
}

/// Along the edge of a root, as of sqrt(a − b) while a follows b, no floor may give steps of a useful length.
void StagnationTest::fail_if_hopeless(RunState& run, const Stepper& stepper) {
  // A pace that needs 1e8 more steps, kept up for so many windows that it is no passing phase.
  constexpr double hopeless_windows_left = 1e5;
  constexpr std::size_t patience = 300;
  if (advance_ * hopeless_windows_left > run.time_left() || ++hopeless_windows_ < patience) return;
  const std::size_t species = stepper.limiting_species();
  // Within its uncertainty, the argument of a root counts as zero.
  constexpr double past_uncertainty = 10;
  for (const double side : {-past_uncertainty, past_uncertainty}) {
    std::vector<double> perturbed = run.state;
    perturbed[species] += side * run.scale.uncertainty()[species];
    if (std::ranges::none_of(run.rates_at(perturbed), [](double rate) { return std::isnan(rate); })) continue;
    throw RunFailure(fmt::format("the run cannot get past t = {:.6g}: {} keeps the argument of a root so near to zero "
                                 "that the steps stay too short",
                                 run.time, run.name(species)),
                     {"; a larger {} may help", {Control::option("atol")}});
  }
}

}  // namespace rxn
