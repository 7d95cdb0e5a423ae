#include "runtime/simulate/error_scale.hpp"

#include <algorithm>

namespace rxn {
namespace {

/// Past this many species, following each one's decay to the end of floating point costs too much.
constexpr std::size_t small_model = 50;
constexpr double smallest_floor = 1e-305;
constexpr double usual_depth = 1e-3;
constexpr double never = std::numeric_limits<double>::infinity();

/// Gives each species that is zero what its rate would make of it in a moment, one generation after another.
/// False if the moment is too long for that, as it changes the rates that it was meant to follow.
bool sprout(Rates& rates, double time, double moment, std::vector<double>& state) {
  std::vector<double> slopes(state.size());
  std::vector<double> first_slopes(state.size());
  constexpr int most_generations = 30;
  for (int generation = 0, sprouted = 1; sprouted > 0 && generation < most_generations; ++generation) {
    rates.evaluate(time + moment, state, slopes);
    sprouted = 0;
    for (std::size_t i = 0; i < state.size(); ++i) {
      if (first_slopes[i] != 0 && !(slopes[i] / first_slopes[i] > 0.5 && slopes[i] / first_slopes[i] < 100))
        return false;
      if (state[i] != 0 || slopes[i] * moment == 0 || !std::isfinite(slopes[i])) continue;
      state[i] = moment * (first_slopes[i] = slopes[i]);
      ++sprouted;
    }
  }
  return true;
}

}  // namespace

ErrorScale::ErrorScale(const Kernel& kernel, const Tolerances& tolerances, const std::vector<Boundary>& boundaries)
    : relative_(tolerances.relative.value_or(kernel.size() <= small_model ? 1e-10 : 1e-8)),
      absolute_(tolerances.absolute),
      negligible_(tolerances.negligible),
      floors_(kernel.size(), std::max(absolute_.value_or(0), smallest_floor)),
      peaks_(kernel.size()),
      seeds_(kernel.size()),
      seed_ends_(kernel.size()) {
  for (std::size_t i = 0; i < kernel.size(); ++i) {
    const bool keeps_sign = boundaries[i].sticks || (kernel.model.species[i].is_amount && !boundaries[i].drain);
    const bool followed_down = keeps_sign && (kernel.size() <= small_model || boundaries[i].sticks);
    depths_.push_back(followed_down ? 1e-290 : usual_depth);
  }
}

void ErrorScale::restart(Rates& rates, double time, std::span<const double> state, double time_left) {
  if (absolute_) return;
  std::vector<double> probe(state.begin(), state.end());
  std::vector<double> slopes(state.size());
  rates.evaluate(time, probe, slopes);
  double moment = time_left;
  double smallest = never;
  for (std::size_t i = 0; i < state.size(); ++i) {
    // After an event or a switch, what had decayed to nothing may be driven up at once.
    if (slopes[i] * state[i] > 0 && state[i] / slopes[i] < 1e-10 * time) probe[i] = 0;
    if (probe[i] == 0) continue;
    smallest = std::min(smallest, std::abs(state[i]));
    if (slopes[i] != 0) moment = std::min(moment, std::abs(state[i] / slopes[i]));
  }
  // A large network has hundreds of generations of species, and following each up from 1e-100 takes most of the steps.
  constexpr double negligible_share = 1e-10;
  if (time == 0 && state.size() > small_model && smallest != never)
    negligible_ = std::max(negligible_, negligible_share * smallest);
  std::vector<double> sprouts;
  constexpr int most_tries = 20;
  for (int tries = 0; tries < most_tries; ++tries) {
    sprouts = probe;
    if (sprout(rates, time, moment /= 100, sprouts)) break;
  }
  for (std::size_t i = 0; i < state.size(); ++i) {
    if (probe[i] != 0) continue;
    seeds_[i] = sprouts[i] != 0 ? std::abs(sprouts[i]) / 100 : 1e-9 * (smallest == never ? 1 : smallest);
    seed_ends_[i] = sprouts[i] != 0 && depths_[i] < usual_depth ? time + moment : never;
  }
  observe(time, state);
}

void ErrorScale::observe(double time, std::span<const double> state) {
  for (std::size_t i = 0; i < state.size(); ++i) {
    const double size = std::abs(state[i]);
    peaks_[i] = std::max(peaks_[i], size);
    if (absolute_) continue;
    if (size > seeds_[i] || (time > seed_ends_[i] && size > 0)) seeds_[i] = 0;
    const double least = std::max(least_size_, depths_[i] < usual_depth ? 0 : negligible_);
    floors_[i] = std::max(relative_ * std::max({seeds_[i], depths_[i] * peaks_[i], least}), smallest_floor);
  }
}

bool ErrorScale::relax(double time, std::span<const double> state) {
  constexpr auto shares_of_largest = std::to_array({1e-30, 1e-12, 1e-6});
  if (absolute_ || peaks_.empty() || relaxations_ == std::ssize(shares_of_largest)) return false;
  const double least_depth = relaxations_ == 0 ? 1e-9 : usual_depth;
  for (double& depth : depths_) depth = std::max(depth, least_depth);
  least_size_ = shares_of_largest[relaxations_++] * std::ranges::max(peaks_);
  observe(time, state);
  return true;
}

}  // namespace rxn
