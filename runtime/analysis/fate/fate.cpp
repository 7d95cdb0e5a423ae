#include "runtime/analysis/fate/fate.hpp"

#include <algorithm>
#include <memory>

#include "lang/model/system.hpp"
#include "lang/symbolic/transform.hpp"
#include "runtime/analysis/fate/observed_fate.hpp"
#include "runtime/analysis/fate/trial_reading.hpp"
#include "runtime/analysis/structure/angles.hpp"
#include "runtime/numerics/simulate/end_time.hpp"

namespace rxn {
namespace {

/// A second trial is made only where it costs little.
constexpr std::size_t most_species_tried_twice = 50;
/// The solver's first steps and floors lose their footing if the end is further off than this many time scales, so a
/// run that needs more is made again.
constexpr double first_horizon = 1e12;
/// No budget lasts for more periods of a forcing.
constexpr double forcing_horizon = 1e4;
constexpr double horizon_stride = 1e10;
constexpr int most_horizons = 4;

/// For each species, the length of its turn if it is an angle, or else zero. Empty where none can be.
std::vector<double> turns_of(const Kernel& kernel, const Values& values) {
  const Model& model = kernel.model();
  const auto is_periodic = [](const Instruction& step) {
    return step.operation == Operation::call &&
           (step.function == Function::sin || step.function == Function::cos || step.function == Function::tan);
  };
  // An event may tell one turn from the next.
  if (kernel.size() > most_species_linearised || std::ranges::none_of(kernel.fluxes.body, is_periodic) ||
      !model.events.empty())
    return {};
  const Coordinates coordinates(model, kernel.source().sinks(), {});
  std::vector<Expr> rates = kernel.source().system().rates;
  for (Expr& rate : rates) rate = values.with_parameters(rate);
  std::vector<double> turns(kernel.size());
  for (const Angle& angle : find_angles(model, rates, coordinates)) turns[angle.species] = angle.turn;
  return turns;
}

TrialSubject subject_of(const Kernel& kernel, const Values& values, const Progress& progress, Stepping stepping) {
  std::vector<double> turns = turns_of(kernel, values);
  if (!stepping.longest_step && !turns.empty())
    stepping.longest_step = step_within_turns(kernel.source().system().rates, turns, values.parameters);
  return {kernel, values.parameters, values.start, std::move(turns), progress, stepping};
}

/// Whether the driving species' rates are exactly zero at the start.
bool starts_at_equilibrium(const TrialSubject& subject, const Values& values) {
  if (subject.forcing.exists || !subject.kernel.model().events.empty()) return false;
  const System& system = subject.kernel.source().system();
  return std::ranges::all_of(subject.driving, [&](std::size_t i) {
    return substitute(values.with_parameters(system.rates[i]), Role::species, values.exact_start).is_zero();
  });
}

/// When two trials first differ by what a picture would show.
std::optional<double> parting_time(const TrialSubject& subject, const Trial& first, const Trial& second) {
  const auto& ours = first.envelope.stretches();
  const auto& theirs = second.envelope.stretches();
  std::vector<Interval> so_far(subject.start.begin(), subject.start.end());
  double largest = 0;
  for (std::size_t k = 0; k < std::min(ours.size(), theirs.size()); ++k) {
    for (const std::size_t i : subject.driving) {
      so_far[i] = hull(so_far[i], ours[k].ranges[i]);
      largest = std::max(largest, so_far[i].magnitude());
      constexpr double visible = 0.05, error = 1e-5, negligible = 1e-8;
      const double size = subject.is_angle(i) ? subject.turns[i] : so_far[i].width();
      const double gap = std::abs(ours[k].last[i] - theirs[k].last[i]);
      const double range_gap = std::abs(ours[k].ranges[i].middle() - theirs[k].ranges[i].middle());
      // A jump that falls on the end of a stretch may be seen by one run only.
      const bool lasts = k + 1 == std::min(ours.size(), theirs.size()) || range_gap > visible * size ||
                         std::abs(ours[k + 1].last[i] - theirs[k + 1].last[i]) > error * size;
      if (gap > visible * size + error * so_far[i].magnitude() + negligible * largest && lasts) return ours[k].end;
    }
  }
  return std::nullopt;
}

/// A run that starts on a separatrix, or is chaotic, goes where its own errors send it. A tighter run shows that.
void try_again_tighter(const TrialSubject& subject, const Trial& first, Trial::Plan plan, Fate& fate) {
  const bool is_known = fate.standing != Standing::unknown;
  const bool ends_early = fate.behaviour == Behaviour::blows_up || fate.behaviour == Behaviour::breaks_down;
  if (fate.period || fate.behaviour == Behaviour::rests || fate.behaviour == Behaviour::approaches) return;
  if (!is_known && !ends_early) plan.horizon = std::min(first.result.time, 1.5 * fate.time_to_show);
  if (fate.behaviour == Behaviour::grows && fate.time_to_show > 0)
    plan.horizon = std::min(first.result.time, 4 * fate.time_to_show);
  const double whole_horizon = plan.horizon;
  // Runs that have both settled where small errors die away cannot part any more.
  if (fate.behaviour == Behaviour::settles && fate.standing <= Standing::computed && !fate.is_unstable &&
      fate.time_to_show > 0)
    plan.horizon = std::min(first.result.time, 2 * std::max(fate.time, fate.time_to_show));
  if (!(plan.horizon > 0)) return;
  plan.tolerance /= 100;
  const std::size_t most_steps = 2 * plan.most_steps;
  plan.most_steps = std::min(plan.most_steps, 4 * first.steps + 2000);
  plan.seeks_cycle = false;
  plan.disturbance = unfelt_share;
  Trial second(subject, plan);
  const auto parted = parting_time(subject, first, second);
  if (fate.behaviour == Behaviour::blows_up && second.result.status == RunStatus::blow_up &&
      std::abs(second.result.time / first.result.time - 1) < 1e-3) {
    fate.standing = Standing::computed;
    fate.time = second.result.time;
    return;
  }
  if (!parted || fate.behaviour == Behaviour::lingers) return;
  // Both runs may have fallen off an unstable cycle on the same side, so two more are pushed well to either side.
  const auto comes_to_rest = [&](double push) {
    Trial::Plan pushed = plan;
    pushed.horizon = whole_horizon;
    pushed.disturbance = push;
    pushed.most_steps = most_steps;
    Trial trial(subject, pushed);
    return read_trial(subject, trial).is_equilibrium();
  };
  const double push = 1e3 * plan.tolerance;
  if (fate.is_equilibrium() && comes_to_rest(push) && comes_to_rest(-push)) {
    // As after a chaotic transient: it comes to rest, but when and where turns on the errors.
    fate.standing = Standing::observed;
    fate.state.clear();
    fate.species.clear();
    fate.is_unstable = false;
    return;
  }
  // The parting was seen at the end of a stretch, and the end time will be rounded up.
  constexpr double safely_before = 0.65;
  fate = {Behaviour::sensitive, Standing::unknown, *parted, safely_before * *parted};
}

/// Over vast times rounding alone shifts a conserved total, or pushes a run over a half-stable equilibrium. So where
/// such a trial ends in something that was not confirmed, only what it did well before counts.
void disregard_rounding(const TrialSubject& subject, const Trial& trial, Trial::Plan plan, Fate& fate) {
  const bool was_checked = fate.behaviour == Behaviour::grows && subject.kernel.size() <= most_species_tried_twice;
  if (fate.standing <= Standing::computed || fate.is_equilibrium() || fate.period || was_checked || trial.rest) return;
  constexpr double late = 1e6, well_before = 1e-3;
  const double time_scales = trial.result.time / plan.time_scale;
  const bool blows_up_late = trial.result.status == RunStatus::blow_up && time_scales > late;
  if (!blows_up_late && !(trial.long_standstill && time_scales > first_horizon)) return;
  plan.horizon = trial.long_standstill.value_or(well_before * trial.result.time);
  Trial shorter(subject, plan);
  Fate earlier = read_trial(subject, shorter);
  if (earlier.is_equilibrium() || blows_up_late) fate = std::move(earlier);
}

/// By trials from the start, each with a further horizon than the last, until one tells.
Fate follow_from_start(const TrialSubject& subject, const Values& values, std::size_t most_steps) {
  const Forcing& forcing = subject.forcing;
  const Interval scales = starting_time_scales(subject.kernel, subject.parameters, subject.start, forcing);
  Trial::Plan plan{
      scouting_tolerance(subject.kernel), scales.low,
      std::max(forcing.longest_period > 0 ? 0 : first_horizon * scales.low, forcing_horizon * forcing.time_scales.high),
      most_steps};
  // That stays under the limit on events.
  double furthest = Interval::infinity;
  for (const double interval : forcing.intervals) furthest = std::min(furthest, 1e6 * interval);
  plan.horizon = std::min(plan.horizon, furthest);
  auto trial = std::make_unique<Trial>(subject, plan);
  std::size_t steps = trial->steps;
  for (int round = 1; round < most_horizons && plan.horizon < furthest; ++round) {
    const bool is_too_near = plan.horizon < 1e4 * scales.high;
    const bool is_over = trial->is_decided || trial->result.time < plan.horizon ||
                         (!is_too_near && (trial->rest || trial->is_driving_still(8)));
    if (is_over || steps + trial->steps >= most_steps) break;
    Trial::Plan further = plan;
    further.horizon = std::min(horizon_stride * plan.horizon, furthest);
    further.most_steps = most_steps - steps;
    auto next = std::make_unique<Trial>(subject, further);
    steps += next->steps;
    // Steps of such a length can fail by rounding alone, which says nothing of the model.
    if (!next->is_decided && (next->result.status == RunStatus::failed || next->used_its_steps())) break;
    trial = std::move(next);
    plan = further;
  }
  Fate fate = read_trial(subject, *trial);
  const bool may_be_at_start = fate.behaviour == Behaviour::rests || fate.behaviour == Behaviour::lingers;
  if (may_be_at_start && fate.time_to_show == 0 && starts_at_equilibrium(subject, values)) {
    fate.is_unstable = fate.is_unstable || fate.behaviour == Behaviour::lingers;
    fate.behaviour = fate.changing_sinks.empty() ? Behaviour::rests : Behaviour::settles;
    fate.standing = Standing::proved;
  } else if (subject.kernel.size() <= most_species_tried_twice || fate.behaviour == Behaviour::blows_up) {
    try_again_tighter(subject, *trial, plan, fate);
  }
  disregard_rounding(subject, *trial, plan, fate);

  constexpr double room_after_event = 1.25, forcing_periods_shown = 5, time_scales_shown = 10;
  if (fate.time_to_show == 0) fate.time_to_show = time_scales_shown * scales.low;
  // Under a tiny longest step, the trial may have ended before anything happened.
  if (subject.stepping.longest_step && trial->used_its_steps())
    fate.time_to_show = std::max(fate.time_to_show, time_scales_shown * scales.low);
  if (fate.behaviour != Behaviour::blows_up && fate.behaviour != Behaviour::breaks_down) {
    fate.time_to_show = std::max(
        {fate.time_to_show, room_after_event * forcing.last_scheduled, forcing_periods_shown * forcing.longest_period});
  }
  return fate;
}

bool is_ordinary(const Model& model) { return !model.has_memory() && !model.has_implicit_parts(); }

}  // namespace

std::size_t steps_allowed(const Kernel& kernel, const Effort& effort) {
  // A step costs about as much for each species as for ten entries of the matrix of changes.
  const auto step_cost =
      static_cast<double>(1 + 10 * kernel.size() + kernel.change_count() + 3 * kernel.fluxes.body.size());
  constexpr double most_steps = 4e4, most_work = 2e8;
  return static_cast<std::size_t>(effort.factor * std::min(most_steps, most_work / step_cost));
}

std::string_view Fate::name() const {
  if (is_equilibrium()) return "equilibrium";
  if (behaviour == Behaviour::cycles) return "cycle";
  if (behaviour == Behaviour::quasiperiodic) return "quasiperiodic";
  if (behaviour == Behaviour::chaotic) return "chaos";
  return behaviour == Behaviour::grows || behaviour == Behaviour::blows_up ? "unbounded" : "unknown";
}

Fate find_fate(const Kernel& kernel, const Values& values, const Effort& effort, const Progress& progress,
               const Stepping& stepping) {
  // However large the model, it needs an end time.
  constexpr std::size_t fewest_steps = 500;
  const std::size_t most_steps = std::max(steps_allowed(kernel, effort), fewest_steps);
  if (!is_ordinary(kernel.model())) return observe_fate(kernel, values, most_steps, progress, stepping);
  return follow_from_start(subject_of(kernel, values, progress, stepping), values, most_steps);
}

std::optional<Fate> find_repetition(const Kernel& kernel, const Values& values, const FinishedRun& run,
                                    const Progress& progress) {
  const Trajectory& course = run.course;
  if (run.result.status != RunStatus::ok || course.columns.size() < kernel.size() || !is_ordinary(kernel.model()))
    return std::nullopt;
  const TrialSubject subject = subject_of(kernel, values, progress, run.stepping);
  const auto seen = find_recurrence(course, subject.driving, run.tolerances);
  if (!seen) return std::nullopt;
  const CycleCheck cycle =
      confirm_cycle(kernel, values.parameters, values.start, subject.columns,
                    {*seen, run.tolerances, run.result.steps, SIZE_MAX, run.stepping}, subject.progress);
  if (cycle.outcome != CycleCheck::Outcome::confirmed) return std::nullopt;
  Fate fate{Behaviour::cycles, Standing::computed, seen->since, time_to_show_cycle(cycle), cycle.period};
  const std::size_t last_turn = course.index_at(run.result.time - cycle.period);
  std::vector<double> swings;
  for (std::size_t i = 0; i < kernel.size(); ++i) {
    swings.push_back(course.range(i).width());
    if (!subject.drives(i)) note_if_changing(fate, i, course.range(i, 0, last_turn + 1), course.range(i, last_turn));
  }
  if (!subject.keeps_repeating(run.result.parameters, run.result.state, run.result.time, cycle.period, swings)) {
    fate.behaviour = Behaviour::repeats_for_now;
    fate.standing = Standing::unknown;
  }
  return fate;
}

Fate find_fate_after(const Kernel& kernel, const Values& values, const FinishedRun& run, const Effort& effort,
                     const Progress& progress) {
  const RunResult& result = run.result;
  const bool is_small = kernel.size() <= most_species_tried_twice;
  if (result.status == RunStatus::failed || (result.status != RunStatus::ok && !is_small))
    return {Behaviour::breaks_down, Standing::unknown, result.time, result.time};
  if (!is_ordinary(kernel.model())) return find_fate(kernel, values, effort, progress, run.stepping);
  const TrialSubject subject = subject_of(kernel, values, progress, run.stepping);
  const std::size_t most_steps = steps_allowed(kernel, effort);
  // From the start, the verdict is the same whatever the end time. A large model cannot afford to go back.
  if (is_small || subject.forcing.exists || !kernel.model().events.empty())
    return follow_from_start(subject, values, most_steps + (is_small ? result.steps / 2 : 0));
  Trial trial(subject, {.tolerance = scouting_tolerance(kernel),
                        .time_scale = result.time,
                        .horizon = horizon_stride * result.time,
                        .most_steps = most_steps,
                        .after = &result,
                        .course_before = &run.course});
  return read_trial(subject, trial);
}

}  // namespace rxn
