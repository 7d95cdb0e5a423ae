#include "runtime/numerics/simulate/cycle_check.hpp"

#include <algorithm>
#include <numbers>

#include "runtime/numerics/simulate/end_time.hpp"
#include "runtime/numerics/simulate/forcing.hpp"
#include "runtime/numerics/simulate/step_rules.hpp"

namespace rxn {
namespace {

using Drift = Recurrence::Drift;

/// Each confirming run has a tolerance this many times below the last.
constexpr double tightening = 100;
/// The tighter run's error is about a hundredth of the difference, so its period is then right to five digits.
constexpr double same_period = 1e-3;

/// Tightening the tolerance leaves a hundredth of the solver's error, and seldom more than this.
constexpr double share_left_by_error = 0.05;

/// The fewest that show whether a change from turn to turn dies away.
constexpr std::size_t turns_to_compare = 3;
/// A run goes on for this share of a turn, so that its last crossing has samples on both sides.
constexpr double spare_turn = 0.3;

bool rates_follow_time(const Kernel& kernel) {
  return std::ranges::any_of(kernel.model().reactions, [](const Reaction& each) { return each.flux.has(Role::time); });
}

/// Long enough for three whole turns, and for what was left of the transient to shrink well below the error.
double time_to_measure(const Recurrence& seen) {
  return seen.since +
         (std::max<double>(turns_to_compare, std::ceil(seen.since / seen.period / 2)) + spare_turn) * seen.period;
}

/// Runs to a given time, and on from there until the end repeats.
class RecurrenceWatch final : public Recorder {
 public:
  RecurrenceWatch(const Kernel& kernel, const std::vector<Expr>& columns, const Tolerances& tolerances,
                  double first_look, std::size_t fewest_turns, std::size_t most_steps)
      : Recorder(kernel, columns, Interval::infinity, tolerances),
        tolerances_(tolerances),
        next_look_(first_look),
        fewest_turns_(fewest_turns),
        steps_left_(most_steps) {}

  bool on_step(const Step& step) override {
    Recorder::on_step(step);
    if (step.end() < next_look_) return steps_left_-- > 0;
    // Each look reads the whole trajectory, so they are spaced geometrically.
    constexpr double look_spacing = 1.3;
    next_look_ = look_spacing * step.end();
    return !look() && steps_left_-- > 0;
  }

  bool look() {
    found = find_recurrence(trajectory, tolerances_);
    return found && found->turns >= fewest_turns_;
  }

  std::optional<Recurrence> found;

 private:
  Tolerances tolerances_;
  double next_look_;
  std::size_t fewest_turns_;
  std::size_t steps_left_;
};

/// Whether it keeps its direction, and is not on its way to adding up to next to nothing.
bool persists(const Drift& drift, std::size_t turns_apart) {
  // A drift that has halved is dying away, and then matters only if it still adds up to a visible share.
  constexpr double dying_share = 0.5, negligible_sum = 1e-4;
  if (drift.last == 0 || (drift.last > 0) != (drift.earlier > 0)) return false;
  return std::abs(drift.last) > dying_share * std::abs(drift.earlier) ||
         std::abs(drift.last) * static_cast<double>(turns_apart) > negligible_sum * drift.size;
}

/// The solver's error shrinks with the tolerance, and what the model does stays. Nothing if a tighter run must tell.
std::optional<CycleCheck::Outcome> compare_runs(const Recurrence& loose, const Recurrence& tight,
                                                double loose_tolerance, bool is_last) {
  using enum CycleCheck::Outcome;
  if (std::abs(loose.period / tight.period - 1) > same_period)
    return is_last ? std::optional(depends_on_tolerance) : std::nullopt;
  // A drift is a small difference of large numbers, so two measures of one agree only roughly.
  constexpr double same_drift = 0.2;
  const auto agree = [](double a, double b) { return std::abs(a - b) <= same_drift * std::abs(b); };
  // At the tightest tolerance, rounding adds to the error.
  constexpr double share_left_with_rounding = 0.3;
  const double suspect_share = is_last ? share_left_with_rounding : share_left_by_error;
  bool is_suspect = false;
  for (std::size_t i = 0; i < std::min(loose.drifts.size(), tight.drifts.size()); ++i) {
    const Drift& a = loose.drifts[i];
    const Drift& b = tight.drifts[i];
    if (tight.turns_apart == 0 || !persists(b, tight.turns_apart)) continue;
    if (agree(a.last, b.last) && agree(a.earlier, b.earlier)) return drifts;
    const double error = std::max({std::abs(a.last), std::abs(a.earlier), loose_tolerance * b.size});
    is_suspect = is_suspect || (agree(b.earlier, b.last) && std::abs(b.last) > suspect_share * error);
  }
  if (!is_suspect) return confirmed;
  return is_last ? std::optional(drifts) : std::nullopt;
}

/// Whether all that keeps the tighter run from closing exactly is the solver's error.
bool closes_with_tolerance(const Recurrence& loose, const Recurrence& tight, std::size_t columns) {
  // Nothing further is tried, so the periods must agree as well as they do where the error is not magnified.
  constexpr double same_plain_period = 1e-5;
  for (std::size_t i = 0; i < columns; ++i) {
    if (std::abs(tight.drifts[i].last) > share_left_by_error * std::abs(loose.drifts[i].last)) return false;
  }
  return std::abs(loose.period / tight.period - 1) < same_plain_period;
}

/// A species that drifts under a forcing crosses its level at the same value each time, but a little earlier or later
/// in the forcing's turn. Adds that phase slip to the drifts.
void add_phase_slip(Recurrence& found, double forcing_period) {
  // The response to sin(t)^2 takes only a part of the period. Turns that slip by more than `near` do not look alike.
  constexpr double parts = 12, near = 3e-4, rounding = 1e-13;
  const double locked = std::round(parts * found.period / forcing_period) * forcing_period / parts;
  const auto slip = [&](double period) {
    const double gap = std::abs(period - locked);
    return gap > rounding * found.until && gap < near * period ? period - locked : 0;
  };
  if (found.turns_apart > 0) found.drifts.push_back({slip(found.period), slip(found.earlier_period), found.period});
}

std::size_t steps_to_confirm(const Sighting& sighting) {
  // Twice the time at the tightest tolerance, by a method of order five, and room for three turns where one was seen.
  constexpr double default_tolerance = 1e-10, tightest_tolerance = 1e-12, order = 5, longer = 2.5;
  constexpr std::size_t spare_steps = 5000;
  const double seen_at = std::max(sighting.tolerances.relative.value_or(0), default_tolerance);
  const double tighter = std::pow(seen_at / tightest_tolerance, 1 / order);
  return static_cast<std::size_t>(longer * tighter * static_cast<double>(sighting.steps)) + spare_steps;
}

}  // namespace

std::vector<Expr> repeating_columns(const Kernel& kernel, std::span<const double> turns) {
  std::vector<Expr> columns;
  for (const std::size_t i : driving_species(kernel)) {
    const Expr& species = kernel.model().species[i].symbol;
    if (turns.empty() || turns[i] == 0) {
      columns.push_back(species);
      continue;
    }
    const Expr angle = Expr::from_double(2 * std::numbers::pi / turns[i]) * species;
    columns.insert(columns.end(), {call(Function::sin, {angle}), call(Function::cos, {angle})});
  }
  // Beside t, such a parameter is mostly the time of the last event or the next, which never comes back.
  if (kernel.model().events.empty() || rates_follow_time(kernel)) return columns;
  for (const Event& event : kernel.model().events) {
    for (const Assignment& assignment : event.assignments) {
      const Expr& target = assignment.target;
      const auto reads = [&](const Tape& tape) {
        return std::ranges::count(tape.parameters, target.index(), &Tape::Input::index) > 0;
      };
      if (target.is(Role::parameter) && (reads(kernel.constants) || reads(kernel.fluxes)) &&
          std::ranges::count(columns, target) == 0)
        columns.push_back(target);
    }
  }
  return columns;
}

double scouting_tolerance(const Kernel& kernel) {
  // A hundred times the default tolerances, which leaves room to tighten them twice.
  constexpr std::size_t most_species_followed_closely = 50;
  constexpr double for_small_model = 1e-8, for_large_model = 1e-6;
  return kernel.size() <= most_species_followed_closely ? for_small_model : for_large_model;
}

CycleCheck confirm_cycle(const Kernel& kernel, std::span<const double> parameters, std::span<const double> start,
                         const std::vector<Expr>& columns, const Sighting& sighting, const Progress& progress) {
  const Recurrence& seen = sighting.recurrence;
  const std::size_t most_steps = std::min(steps_to_confirm(sighting), sighting.most_steps);
  // What is scheduled for later has no bearing on whether the run repeats now.
  const Forcing forcing(kernel, parameters, start);
  const bool changes_later = forcing.last_scheduled > seen.until;
  const bool is_forced = forcing.longest_period > 0 && rates_follow_time(kernel);
  CycleCheck check{CycleCheck::Outcome::not_seen_again};
  const auto measure = [&](double tolerance, double time, std::size_t fewest_turns = turns_to_compare) {
    // A tighter run may take much longer to close in. Before a scheduled change, it only just passes the last crossing.
    constexpr double most_stretch = 30, parts_of_a_turn = 1000;
    const double end = changes_later ? seen.until + seen.period / parts_of_a_turn : most_stretch * time;
    const RunSettings settings{
        std::min(end, step_rules::latest_end(sighting.stepping)), {.relative = tolerance}, progress, sighting.stepping};
    RecurrenceWatch watch(kernel, columns, settings.tolerances, time, fewest_turns, most_steps);
    const RunResult result = run(kernel, parameters, start, settings, watch);
    check.steps += result.steps;
    if (result.time == settings.end) watch.look();
    if (watch.found && is_forced) add_phase_slip(*watch.found, forcing.longest_period);
    return result.status == RunStatus::ok ? watch.found : std::nullopt;
  };
  const auto check_at = [&](double time) {
    double tolerance = scouting_tolerance(kernel);
    std::optional<Recurrence> loose = measure(tolerance, time);
    for (const bool is_last : {false, true}) {
      std::optional<Recurrence> tight = measure(tolerance / tightening, time);
      if (!tight) break;
      check.period = tight->period;
      check.since = tight->since;
      if (const auto outcome = loose ? compare_runs(*loose, *tight, tolerance, is_last) : std::nullopt) return *outcome;
      loose = std::move(tight);
      tolerance /= tightening;
    }
    return CycleCheck::Outcome::not_seen_again;
  };
  // An orbit round a centre is closed from the first turn, and then the run that saw it can serve as the tighter one.
  const double tight_tolerance = scouting_tolerance(kernel) / tightening;
  const bool is_tight = !sighting.tolerances.absolute && sighting.tolerances.relative.value_or(0) <= tight_tolerance;
  if (is_tight && !is_forced && seen.since < seen.period &&
      seen.drifts.size() - (seen.turns_apart > 0 ? 1 : 0) == columns.size()) {
    // In periods: enough for two, wherever the first falls.
    constexpr double two_crossings = 2.02;
    const auto loose = measure(scouting_tolerance(kernel), two_crossings * seen.period, 1);
    if (loose && closes_with_tolerance(*loose, seen, columns.size()))
      return {CycleCheck::Outcome::confirmed, seen.period, seen.since, check.steps};
  }
  const double time = time_to_measure(seen);
  check.outcome = check_at(time);
  // A run that starts near a cycle which attracts weakly needs many turns to show that it closes in.
  constexpr double much_longer = 2;
  if (check.outcome == CycleCheck::Outcome::drifts && seen.until > much_longer * time) {
    if (check_at(seen.until + spare_turn * seen.period) == CycleCheck::Outcome::confirmed)
      check.outcome = CycleCheck::Outcome::confirmed;
  }
  return check;
}

}  // namespace rxn
