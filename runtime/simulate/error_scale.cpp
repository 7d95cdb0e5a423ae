#include "runtime/simulate/error_scale.hpp"

#include <algorithm>

namespace rxn {
namespace {

constexpr double usual_relative = 1e-10;
/// For a large subsystem.
constexpr double thrifty_relative = 1e-8;
constexpr double smallest_floor = 1e-305;
/// In some units a rate underflows long before the value does.
constexpr double safe_floor = 1e-250;
/// Below this many times the least floor, a value has few digits.
constexpr double underflowing = 1e5;
constexpr double usual_depth = 1e-3;
constexpr int most_generations = 30;
constexpr double never = std::numeric_limits<double>::infinity();

/// The size below which relative accuracy is given up: a share of a species' own peak, and of the greatest around it.
struct Relaxation {
  double depth, share_of_greatest;
};
constexpr auto relaxation_stages = std::to_array<Relaxation>({{0, 0}, {1e-9, 1e-30}, {1e-3, 1e-12}, {1e-3, 1e-6}});

/// Gives each species that is zero what its rate would make of it in a moment, one generation after another.
/// False if the moment is too long for that, as it changes the rates that it was meant to follow.
bool take_first_moment(Rates& rates, double time, double moment, std::vector<double>& state,
                       std::vector<int>& generations) {
  std::vector<double> slopes(state.size());
  std::vector<double> first_slopes(state.size());
  generations.assign(state.size(), most_generations);
  for (int generation = 0, appeared = 1; appeared > 0 && generation < most_generations; ++generation) {
    rates.evaluate(time + moment, state, slopes);
    appeared = 0;
    for (std::size_t i = 0; i < state.size(); ++i) {
      if (first_slopes[i] != 0 && !(slopes[i] / first_slopes[i] > 0.5 && slopes[i] / first_slopes[i] < 100))
        return false;
      if (state[i] != 0 || slopes[i] * moment == 0 || !std::isfinite(slopes[i])) continue;
      state[i] = moment * (first_slopes[i] = slopes[i]);
      generations[i] = generation;
      ++appeared;
    }
  }
  return true;
}

}  // namespace

ErrorScale::ErrorScale(const Kernel& kernel, const Tolerances& tolerances, const FloorPlan& plan)
    : kernel_(kernel),
      plan_(plan),
      tolerances_(tolerances),
      relative_(tolerances.relative.value_or(thrifty_relative)),
      species_(kernel.size()),
      uncertainty_(kernel.size()) {
  std::vector<std::size_t> growers(kernel.subsystems.sizes.size());
  const auto can_grow_back = [&](std::size_t i) { return !tolerances.absolute && plan.can_grow_back[i]; };
  for (std::size_t i = 0; i < kernel.size(); ++i) growers[subsystem(i)] += can_grow_back(i) ? 1 : 0;
  for (std::size_t i = 0; i < kernel.size(); ++i) {
    Species& each = species_[i];
    // Errors in what can grow back are multiplied, so those species are judged among themselves.
    const std::size_t whole = kernel.subsystems.size_around(i);
    const std::size_t around = whole > small_subsystem && can_grow_back(i) ? growers[subsystem(i)] : whole;
    each.relative = tolerances.relative.value_or(around <= small_subsystem ? usual_relative : thrifty_relative);
    each.least_floor = smallest_floor;
    each.floor = std::max(tolerances.absolute.value_or(0), smallest_floor);
    each.share_of_mean = std::sqrt(static_cast<double>(around) / static_cast<double>(kernel.size()));
    relative_ = std::min(relative_, each.relative);
    if (tolerances.absolute || plan.is_followed_down[i]) continue;
    each.depth = usual_depth;
    each.least_size = tolerances.negligible;
  }
}

void ErrorScale::restart(Rates& rates, double time, std::span<const double> state, double time_left) {
  if (!tolerances_.absolute) {
    std::vector<double> present(state.begin(), state.end());
    std::vector<double> slopes(state.size());
    rates.evaluate(time, present, slopes);
    double moment = time_left;
    for (std::size_t i = 0; i < state.size(); ++i) {
      // After an event or a switch, what had decayed to nothing may be driven up at once.
      constexpr double instant = 1e-10;
      if (slopes[i] * state[i] > 0 && state[i] / slopes[i] < instant * time) present[i] = 0;
      if (present[i] != 0 && slopes[i] != 0) moment = std::min(moment, std::abs(state[i] / slopes[i]));
    }
    sow_seeds(rates, time, present, moment);
    // A rate such as t − 50 has only the digits that the time has to spare, so what it makes at first is rough.
    constexpr double resolved_share = 1e-6;
    std::vector<double> later(state.size());
    rates.evaluate(time * (1 + resolved_share), state, later);
    for (std::size_t i = 0; i < state.size(); ++i) {
      if (present[i] != 0 || !std::isfinite(later[i]) || std::abs(later[i]) <= 2 * std::abs(slopes[i])) continue;
      species_[i].seed = std::max(species_[i].seed, std::abs(later[i]) * resolved_share * time);
      species_[i].seed_end = std::max(species_[i].seed_end, time * (1 + resolved_share));
    }
  }
  observe(time, state);
}

/// `moment` is how long the quickest species takes to change by its own size.
void ErrorScale::sow_seeds(Rates& rates, double time, const std::vector<double>& present, double moment) {
  std::vector<double> smallest(kernel_.subsystems.sizes.size(), never);
  for (std::size_t i = 0; i < present.size(); ++i) {
    const double size = present[i] != 0 ? std::abs(present[i]) : species_[i].peak;
    if (size > 0) smallest[subsystem(i)] = std::min(smallest[subsystem(i)], size);
  }
  std::vector<double> soon;
  std::vector<int> generations;
  std::vector<double> first_guess;
  constexpr int most_tries = 20;
  bool is_foreseen = false;
  for (int tries = 0; tries < most_tries && !is_foreseen; ++tries) {
    soon = present;
    is_foreseen = take_first_moment(rates, time, moment /= 100, soon, generations);
    if (tries == 0) first_guess = soon;
  }
  for (std::size_t i = 0; i < present.size(); ++i) {
    Species& each = species_[i];
    const double smallest_around = smallest[subsystem(i)];
    // A large network has hundreds of generations of species, and following each up from 1e-100 takes most steps.
    constexpr double negligible_share = 1e-10;
    constexpr int generations_followed = 4;
    const bool is_thrifty =
        time == 0 && kernel_.subsystems.size_around(i) > small_subsystem && smallest_around != never;
    if (is_thrifty && !plan_.can_grow_back[i])
      each.least_size = std::max(each.least_size, negligible_share * smallest_around);
    if (present[i] != 0) continue;
    constexpr double unforeseen_share = 1e-9;
    const double unforeseen = unforeseen_share * (smallest_around == never ? 1 : smallest_around);
    each.seed = soon[i] != 0 ? std::abs(soon[i]) / 100 : unforeseen;
    // No moment is short enough for a tank whose outflow keeps up with its inflow from the start.
    const bool keeps_up = !is_foreseen && plan_.is_tank[i] && first_guess[i] != 0;
    if (keeps_up) each.seed = std::min(std::abs(first_guess[i]), unforeseen);
    each.seed_end = soon[i] != 0 && plan_.is_followed_down[i] && !keeps_up ? time + moment : never;
    if (!is_thrifty || generations[i] < generations_followed) continue;
    each.seed = std::max(each.seed, negligible_share * smallest_around);
    each.seed_end = never;
  }
}

void ErrorScale::observe(double time, std::span<const double> state) {
  for (std::size_t i = 0; i < state.size(); ++i) species_[i].peak = std::max(species_[i].peak, std::abs(state[i]));
  if (!tolerances_.absolute) update_floors(time, state);
  for (std::size_t i = 0; i < state.size(); ++i) {
    const Species& each = species_[i];
    // The errors of many steps add up. Under a loose tolerance, allowing for all that would hide a real departure.
    constexpr double few_steps = 2;
    constexpr double many_steps = 100;
    constexpr double visible_share = 1e-6;
    const double one_step = allowed(i, each.peak);
    uncertainty_[i] = std::clamp(visible_share * each.peak, few_steps * one_step, many_steps * one_step);
  }
}

void ErrorScale::update_floors(double time, std::span<const double> state) {
  for (const auto& siphon : plan_.siphons) {
    double fade = 0;
    for (const std::size_t i : siphon) fade = std::max(fade, std::abs(state[i]) / (species_[i].peak + smallest_floor));
    for (const std::size_t i : siphon) species_[i].fade = fade;
  }
  for (std::size_t i = 0; i < state.size(); ++i) {
    Species& each = species_[i];
    const double size = std::abs(state[i]);
    if (size > each.seed || (time > each.seed_end && size > 0)) each.seed = 0;
    const double planned = std::max({each.seed, each.depth * each.fade * each.peak, each.least_size});
    const double relaxed = relaxed_size(i);
    // A floor that costs less than one digit is no loss.
    if (size > 0 && relaxed > 10 * (size + planned)) give_up(time, relaxed);
    each.floor = std::max(each.relative * std::max(planned, relaxed), each.least_floor);
    if (size < underflowing * each.least_floor || each.underflow_time) watch_underflow(i, time, size);
  }
}

/// What is fed from outside leaps clear of the smallest floor in one step. What multiplies comes up through it.
void ErrorScale::watch_underflow(std::size_t species, double time, double size) {
  Species& each = species_[species];
  const Interval just_above{1e15 * each.least_floor, 1e25 * each.least_floor};
  if (size < underflowing * each.least_floor) {
    if (size > 0 && each.peak > just_above.high && !each.underflow_time) each.underflow_time = time;
  } else if (size > just_above.low) {
    if (size < just_above.high && plan_.can_grow_back[species])
      give_up(each.underflow_time.value_or(time), underflowing * each.least_floor);
    each.underflow_time.reset();
  }
}

void ErrorScale::look_for_lost_growth(Rates& rates, double time, std::span<const double> state) {
  if (std::ranges::none_of(species_, [](const Species& each) { return each.underflow_time.has_value(); })) return;
  std::vector<double> probe(state.begin(), state.end());
  std::vector<double> before(state.size());
  std::vector<double> after(state.size());
  rates.evaluate(time, probe, before);
  for (std::size_t i = 0; i < state.size(); ++i) {
    if (!species_[i].underflow_time || !plan_.can_grow_back[i]) continue;
    constexpr double trace = 1e-200;
    probe[i] = trace;
    rates.evaluate(time, probe, after);
    probe[i] = state[i];
    if (after[i] > before[i] && std::abs(before[i]) < trace)
      give_up(species_[i].underflow_time.value_or(time), underflowing * species_[i].least_floor);
  }
}

void ErrorScale::give_up(double time, double size) {
  const RelaxedTolerance earlier = relaxed_.value_or(RelaxedTolerance{time, size});
  relaxed_ = {std::min(earlier.time, time), std::max(earlier.size, size)};
}

double ErrorScale::relaxed_size(std::size_t species) const {
  if (relaxations_.empty()) return 0;
  const auto [stage, greatest] = relaxations_[subsystem(species)];
  const auto [depth, share_of_greatest] = relaxation_stages[stage];
  return std::max(depth * species_[species].peak, share_of_greatest * greatest);
}

/// A tank forgets its errors, and what has all but underflowed is watched in case it grows back.
bool ErrorScale::relax_without_loss(std::size_t stalled, std::span<const double> state) {
  bool raised = false;
  for (std::size_t i = 0; i < species_.size(); ++i) {
    Species& each = species_[i];
    if (subsystem(i) != stalled) continue;
    if (plan_.is_tank[i]) raised = std::exchange(each.depth, usual_depth) == 0 || raised;
    if (std::abs(state[i]) < safe_floor && each.peak > safe_floor)
      raised = std::exchange(each.least_floor, safe_floor) < safe_floor || raised;
  }
  return raised;
}

bool ErrorScale::relax(std::size_t culprit, double time, std::span<const double> state) {
  if (tolerances_.absolute || species_.empty()) return false;
  if (relax_without_loss(subsystem(culprit), state)) {
    observe(time, state);
    return true;
  }
  return raise_stages(subsystem(culprit), subsystem(culprit) + 1, time, state);
}

bool ErrorScale::relax_everywhere(double time, std::span<const double> state) {
  if (tolerances_.absolute || species_.empty()) return false;
  // A subsystem that has been zero so far has no size of its own to go by.
  const double greatest = std::ranges::max(species_, {}, &Species::peak).peak;
  bool has_grown = false;
  for (auto& relaxation : relaxations_) has_grown = std::exchange(relaxation.second, greatest) < greatest || has_grown;
  return raise_stages(0, kernel_.subsystems.sizes.size(), time, state) || has_grown;
}

/// Of the subsystems from `first` up to `last`.
bool ErrorScale::raise_stages(std::size_t first, std::size_t last, double time, std::span<const double> state) {
  relaxations_.resize(kernel_.subsystems.sizes.size());
  for (std::size_t i = 0; i < species_.size(); ++i) {
    double& greatest = relaxations_[subsystem(i)].second;
    greatest = std::max(greatest, species_[i].peak);
  }
  bool raised = false;
  for (auto& [stage, greatest] : std::span(relaxations_).subspan(first, last - first)) {
    if (stage + 1 == relaxation_stages.size()) continue;
    ++stage;
    raised = true;
  }
  observe(time, state);
  return raised;
}

}  // namespace rxn
