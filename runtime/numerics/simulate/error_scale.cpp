#include "runtime/numerics/simulate/error_scale.hpp"

#include <algorithm>

#include "runtime/numerics/simulate/step_rules.hpp"

namespace rxn {
namespace {

using step_rules::smallest_floor;
using step_rules::underflow_margin;

/// It leaves about eight digits once the errors of many steps have added up.
constexpr double default_relative = 1e-10;
/// In a large subsystem each step is dear, and this takes less than half as many.
constexpr double large_subsystem_relative = 1e-8;
/// In some units a rate underflows long before the value does.
constexpr double underflow_safe_floor = 1e-250;
/// What crosses zero needs a floor, and below this share of its peak its digits seldom matter.
constexpr double default_peak_share = 1e-3;
/// Each costs an evaluation of the rates, and a species further from the start is next to nothing at first.
constexpr int most_generations = 30;
constexpr double never = std::numeric_limits<double>::infinity();

/// The size below which relative accuracy is given up: a share of a species' own peak, and of the greatest around it.
struct Relaxation {
  double peak_share, share_of_greatest;
};
constexpr auto relaxation_stages = std::to_array<Relaxation>({{0, 0}, {1e-9, 1e-30}, {1e-3, 1e-12}, {1e-3, 1e-6}});

/// Gives each species that is zero what its rate would make of it in a moment, one generation after another.
/// False if the moment is too long for that, as it changes the rates that it was meant to follow.
bool predict_first_moment(Rates& rates, double time, double moment, std::vector<double>& state,
                          std::vector<int>& generations) {
  std::vector<double> slopes(state.size());
  // Later generations may add much to a rate, but a rate that falls shows that the moment is no longer short.
  constexpr double least_ratio = 0.5, greatest_ratio = 100;
  std::vector<double> first_slopes(state.size());
  generations.assign(state.size(), most_generations);
  for (int generation = 0, appeared = 1; appeared > 0 && generation < most_generations; ++generation) {
    rates.evaluate(time + moment, state, slopes);
    appeared = 0;
    for (std::size_t i = 0; i < state.size(); ++i) {
      if (first_slopes[i] != 0 &&
          !(slopes[i] / first_slopes[i] > least_ratio && slopes[i] / first_slopes[i] < greatest_ratio))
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
      relative_(tolerances.relative.value_or(large_subsystem_relative)),
      species_(kernel.size()),
      uncertainty_(kernel.size()) {
  std::vector<std::size_t> growing_back(kernel.subsystems.sizes.size());
  const auto can_grow_back = [&](std::size_t i) { return !tolerances.absolute && plan.can_grow_back[i]; };
  for (std::size_t i = 0; i < kernel.size(); ++i) growing_back[subsystem(i)] += can_grow_back(i) ? 1 : 0;
  for (std::size_t i = 0; i < kernel.size(); ++i) {
    Species& each = species_[i];
    // Errors in what can grow back are multiplied, so those species are judged among themselves.
    const std::size_t whole = kernel.subsystems.size_around(i);
    const std::size_t around = whole > small_subsystem && can_grow_back(i) ? growing_back[subsystem(i)] : whole;
    each.relative =
        tolerances.relative.value_or(around <= small_subsystem ? default_relative : large_subsystem_relative);
    each.least_floor = smallest_floor;
    each.floor = std::max(tolerances.absolute.value_or(0), smallest_floor);
    each.share_of_mean = std::sqrt(static_cast<double>(around) / static_cast<double>(kernel.size()));
    relative_ = std::min(relative_, each.relative);
    if (tolerances.absolute || plan.has_relative_control[i]) continue;
    each.peak_share = default_peak_share;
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
      // After an event or a switch, what had decayed to nothing may be driven up at once, and what never was more than
      // that may be driven down through zero.
      constexpr double instant = 1e-10;
      const double size = slopes[i] * state[i] > 0 || plan_.has_relative_control[i]
                              ? state[i]
                              : std::copysign(species_[i].peak, slopes[i]);
      if (slopes[i] * size > 0 && size / slopes[i] < instant * time) present[i] = 0;
      // Locating a corner leaves a trace of error in what was zero, which is no size to predict others from.
      constexpr double few_floors = 100;
      if (species_[i].initial_scale > 0 && std::abs(state[i]) < few_floors * species_[i].floor) present[i] = 0;
      if (present[i] != 0 && slopes[i] != 0) moment = std::min(moment, std::abs(state[i] / slopes[i]));
    }
    set_initial_scales(rates, time, present, moment);
    // A rate such as t − 50 has only the digits that the time has to spare, so what it makes at first is rough.
    constexpr double resolved_share = 1e-6;
    // A rate that grows by this factor in so short a time is starting from zero.
    constexpr double rising_factor = 2;
    std::vector<double> later(state.size());
    rates.evaluate(time * (1 + resolved_share), state, later);
    for (std::size_t i = 0; i < state.size(); ++i) {
      if (present[i] != 0 || !std::isfinite(later[i]) || std::abs(later[i]) <= rising_factor * std::abs(slopes[i]))
        continue;
      species_[i].initial_scale = std::max(species_[i].initial_scale, std::abs(later[i]) * resolved_share * time);
      species_[i].initial_scale_end = std::max(species_[i].initial_scale_end, time * (1 + resolved_share));
    }
  }
  observe(time, state);
}

/// `moment` is how long the quickest species takes to change by its own size.
void ErrorScale::set_initial_scales(Rates& rates, double time, const std::vector<double>& present, double moment) {
  std::vector<double> smallest(kernel_.subsystems.sizes.size(), never);
  for (std::size_t i = 0; i < present.size(); ++i) {
    const double size = present[i] != 0 ? std::abs(present[i]) : species_[i].peak;
    if (size > 0) smallest[subsystem(i)] = std::min(smallest[subsystem(i)], size);
  }
  std::vector<double> soon;
  std::vector<int> generations;
  std::vector<double> first_guess;
  // The tries span forty powers of ten, more than the time scales of any model do.
  constexpr int most_tries = 20;
  constexpr double shortening = 100;
  bool is_predicted = false;
  for (int tries = 0; tries < most_tries && !is_predicted; ++tries) {
    soon = present;
    is_predicted = predict_first_moment(rates, time, moment /= shortening, soon, generations);
    if (tries == 0) first_guess = soon;
  }
  for (std::size_t i = 0; i < present.size(); ++i) {
    Species& each = species_[i];
    const double smallest_around = smallest[subsystem(i)];
    // A large network has hundreds of generations of species, and following each up from 1e-100 takes most steps.
    constexpr double negligible_share = 1e-10;
    constexpr int generations_followed = 4;
    const bool is_large_at_start =
        time == 0 && kernel_.subsystems.size_around(i) > small_subsystem && smallest_around != never;
    if (is_large_at_start && !plan_.can_grow_back[i])
      each.least_size = std::max(each.least_size, negligible_share * smallest_around);
    if (present[i] != 0) continue;
    // The prediction is rough, so the scale stays well below it, and far below its neighbours where there is none.
    constexpr double prediction_margin = 100, unpredicted_share = 1e-9;
    const double unpredicted = unpredicted_share * (smallest_around == never ? 1 : smallest_around);
    each.initial_scale = soon[i] != 0 ? std::abs(soon[i]) / prediction_margin : unpredicted;
    // No moment is short enough for a species whose outflow keeps up with its inflow from the start.
    const bool keeps_up = !is_predicted && plan_.empties_in_finite_time[i] && first_guess[i] != 0;
    if (keeps_up) each.initial_scale = std::min(std::abs(first_guess[i]), unpredicted);
    each.initial_scale_end = soon[i] != 0 && plan_.has_relative_control[i] && !keeps_up ? time + moment : never;
    if (!is_large_at_start || generations[i] < generations_followed) continue;
    each.initial_scale = std::max(each.initial_scale, negligible_share * smallest_around);
    each.initial_scale_end = never;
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
    double siphon_share = 0;
    for (const std::size_t i : siphon)
      siphon_share = std::max(siphon_share, std::abs(state[i]) / (species_[i].peak + smallest_floor));
    for (const std::size_t i : siphon) species_[i].siphon_share = siphon_share;
  }
  for (std::size_t i = 0; i < state.size(); ++i) {
    Species& each = species_[i];
    const double size = std::abs(state[i]);
    if (size > each.initial_scale || (time > each.initial_scale_end && size > 0)) each.initial_scale = 0;
    const double planned =
        std::max({each.initial_scale, each.peak_share * each.siphon_share * each.peak, each.least_size});
    const double relaxed = relaxed_size(i);
    // A floor that costs less than one digit is no loss.
    constexpr double one_digit = 10;
    if (size > 0 && relaxed > one_digit * (size + planned)) record_lost_accuracy(time, relaxed);
    each.floor = std::max(each.relative * std::max(planned, relaxed), each.least_floor);
    if (size < underflow_margin * each.least_floor || each.underflow_time) watch_underflow(i, time, size);
  }
}

/// What is fed from outside leaps clear of the smallest floor in one step. What multiplies comes up through it.
void ErrorScale::watch_underflow(std::size_t species, double time, double size) {
  Species& each = species_[species];
  // In floors: clear of underflow, and too wide a band for growth to cross in one step.
  constexpr double band_low = 1e15, band_high = 1e25;
  const Interval just_above{band_low * each.least_floor, band_high * each.least_floor};
  if (size < underflow_margin * each.least_floor) {
    if (size > 0 && each.peak > just_above.high && !each.underflow_time) each.underflow_time = time;
  } else if (size > just_above.low) {
    if (size < just_above.high && plan_.can_grow_back[species])
      record_lost_accuracy(each.underflow_time.value_or(time), underflow_margin * each.least_floor);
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
    // Too little to change any other rate, and enough that its own does not underflow.
    constexpr double trace = 1e-200;
    probe[i] = trace;
    rates.evaluate(time, probe, after);
    probe[i] = state[i];
    if (after[i] > before[i] && std::abs(before[i]) < trace)
      record_lost_accuracy(species_[i].underflow_time.value_or(time), underflow_margin * species_[i].least_floor);
  }
}

void ErrorScale::record_lost_accuracy(double time, double size) {
  const RelaxedTolerance earlier = relaxed_.value_or(RelaxedTolerance{time, size});
  relaxed_ = {std::min(earlier.time, time), std::max(earlier.size, size)};
}

double ErrorScale::relaxed_size(std::size_t species) const {
  if (relaxations_.empty()) return 0;
  const auto [stage, greatest] = relaxations_[subsystem(species)];
  const auto [peak_share, share_of_greatest] = relaxation_stages[stage];
  return std::max(peak_share * species_[species].peak, share_of_greatest * greatest);
}

/// What empties in a finite time forgets its errors, and what has all but underflowed is watched in case it grows back.
bool ErrorScale::relax_without_loss(std::size_t stalled, std::span<const double> state) {
  bool raised = false;
  for (std::size_t i = 0; i < species_.size(); ++i) {
    Species& each = species_[i];
    if (subsystem(i) != stalled) continue;
    if (plan_.empties_in_finite_time[i]) raised = std::exchange(each.peak_share, default_peak_share) == 0 || raised;
    if (std::abs(state[i]) < underflow_safe_floor && each.peak > underflow_safe_floor)
      raised = std::exchange(each.least_floor, underflow_safe_floor) < underflow_safe_floor || raised;
  }
  return raised;
}

bool ErrorScale::relax(std::size_t limiting, double time, std::span<const double> state) {
  if (tolerances_.absolute || species_.empty()) return false;
  if (relax_without_loss(subsystem(limiting), state)) {
    observe(time, state);
    return true;
  }
  return raise_stages(subsystem(limiting), subsystem(limiting) + 1, time, state);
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
