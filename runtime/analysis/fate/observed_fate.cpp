#include "runtime/analysis/fate/observed_fate.hpp"

#include <algorithm>
#include <cmath>

#include "lang/model/delays.hpp"
#include "runtime/analysis/fate/trial_reading.hpp"
#include "runtime/numerics/simulate/cycle_check.hpp"
#include "runtime/numerics/simulate/end_time.hpp"

namespace rxn {
namespace {

/// Whether the column has all but stopped over the later half of the course.
bool is_at_rest(const Trajectory& course, std::size_t column) {
  constexpr double still = 1e-6;
  const Interval late = course.range(column, std::max<std::size_t>(course.index_at(course.times.back() / 2), 1) - 1);
  // What is next to nothing beside its peak may yet come back, unless it is still falling.
  const bool fades = std::abs(course.columns[column].back()) <= late.magnitude() / 2 &&
                     late.magnitude() <= still * course.range(column).magnitude();
  return late.width() <= still * late.magnitude() || fades;
}

/// Stops once the run has settled or repeats, but not before it has had the time to show all that the model holds.
class FateWatch final : public Recorder {
 public:
  FateWatch(const Kernel& kernel, const std::vector<Expr>& columns, std::vector<std::size_t> driving, double first_look,
            std::size_t most_steps, Tolerances tolerances)
      : Recorder(kernel, columns, Interval::infinity, tolerances),
        driving_(std::move(driving)),
        tolerances_(tolerances),
        next_look_(first_look),
        steps_left_(most_steps) {}

  bool on_step(const Step& step) override {
    Recorder::on_step(step);
    if (step.end() >= next_look_) {
      constexpr double stride = 1.5;
      next_look_ = stride * step.end();
      is_still = std::ranges::all_of(driving_, [&](std::size_t i) { return is_at_rest(trajectory, i); });
      recurrence = is_still ? std::nullopt : find_recurrence(trajectory, driving_, tolerances_);
    }
    return !is_still && !recurrence && steps_left_-- > 0;
  }

  bool is_still = false;
  std::optional<Recurrence> recurrence;

 private:
  std::vector<std::size_t> driving_;
  Tolerances tolerances_;
  double next_look_;
  std::size_t steps_left_;
};

/// The last time at which some of the columns is further from its end than this share of its range.
double last_seen_moving(const Trajectory& course, const std::vector<std::size_t>& columns, double share) {
  double last = 0;
  for (const std::size_t i : columns) {
    const double margin = share * course.range(i).width() + 1e-9 * course.range(i).magnitude();
    std::size_t k = course.times.size() - 1;
    while (k > 0 && std::abs(course.columns[i][k - 1] - course.columns[i].back()) <= margin) --k;
    last = std::max(last, course.times[k]);
  }
  return last;
}

/// The longest of the lags and waits at the start.
double memory_span(const Kernel& kernel, const Values& values) {
  double span = 0;
  for (const Expr& lag : kernel.lags) span = std::max(span, values.at_start(without_delays(lag)));
  for (const Event& event : kernel.model().events)
    span = std::max(span, values.at_start(without_delays(event.wait.value_or(0))));
  return std::isfinite(span) ? span : 0;
}

/// Whether the column's greatest size has grown manyfold in each of the course's last three quarters.
bool keeps_multiplying(const Trajectory& course, std::size_t column) {
  const auto size_by = [&](double share) {
    return course.range(column, 0, course.index_at(share * course.times.back()) + 1).magnitude();
  };
  constexpr double manyfold = 30;
  return !course.times.empty() && size_by(0.25) > 0 &&
         std::ranges::all_of(std::array{0.25, 0.5, 0.75},
                             [&](double share) { return size_by(share + 0.25) > manyfold * size_by(share); });
}

/// Whether the swings have shrunk from the third quarter of the course to the last.
Behaviour trend_of_swings(const Trajectory& course, const std::vector<std::size_t>& driving) {
  const auto width = [&](std::size_t i, double from, double to) {
    return course.range(i, course.index_at(from * course.times.back()), course.index_at(to * course.times.back()) + 1)
        .width();
  };
  constexpr double marked = 0.9;
  const auto shrinks = [&](std::size_t i) { return width(i, 0.75, 1) <= marked * width(i, 0.5, 0.75); };
  const auto swings = [&](std::size_t i) {
    return upward_crossings(course, i, course.index_at(course.times.back() / 2)).size() > 2;
  };
  return std::ranges::any_of(driving, swings) && std::ranges::all_of(driving, shrinks) ? Behaviour::swings_shrink
                                                                                       : Behaviour::undecided;
}

/// When two runs of one model first differ by what a picture would show.
std::optional<double> time_of_parting(const Trajectory& first, const Trajectory& second,
                                      const std::vector<std::size_t>& driving) {
  constexpr double visible = 0.05;
  std::vector<double> margins;
  for (std::size_t i = 0; i < first.columns.size(); ++i) margins.push_back(visible * first.range(i).width());
  for (std::size_t own = 0; own < second.times.size(); ++own) {
    const std::size_t k = first.index_at(second.times[own]);
    const auto differs = [&](std::size_t i) {
      return !(first.range(i, k - 1, k + 2) + Interval(-margins[i], margins[i])).contains(second.columns[i][own]);
    };
    if (k > first.first_dense && k + 1 < first.times.size() && std::ranges::any_of(driving, differs))
      return second.times[own];
  }
  return std::nullopt;
}

}  // namespace

Fate observe_fate(const Kernel& kernel, const Values& values, std::size_t most_steps, const Progress& progress,
                  const Stepping& stepping) {
  const Kernel prompt{SharedModel(without_delays(kernel.model()))};
  const Forcing forcing(prompt, values.parameters, values.start);
  const Interval scales = starting_time_scales(prompt, values.parameters, values.start, forcing);
  constexpr double scales_shown = 10, horizon_in_scales = 1e6;
  const double memory = memory_span(kernel, values);
  const double shortest = std::max({scales_shown * std::max(memory, scales.low), 2 * (forcing.last_scheduled + memory),
                                    scales_shown * forcing.longest_period});
  double horizon = horizon_in_scales * std::max(shortest, scales.high);
  for (const double interval : forcing.intervals) horizon = std::min(horizon, horizon_in_scales * interval);

  std::vector<Expr> columns;
  for (const Quantity& species : kernel.model().species) columns.push_back(species.symbol);
  const std::vector<std::size_t> driving = driving_species(kernel);
  const Tolerances tolerances{scouting_tolerance(kernel)};
  FateWatch watch(kernel, columns, driving, 2 * shortest, most_steps, tolerances);
  const Progress still_working = progress ? Progress([&](double /*share*/) { progress(0); }) : Progress();
  const RunResult result =
      run(kernel, values.parameters, values.start, {horizon, tolerances, still_working, stepping}, watch);
  const Trajectory& course = watch.trajectory;

  Fate fate{.time = result.time, .time_to_show = std::max(std::min(result.time, 3 * shortest), shortest)};
  if (result.status == RunStatus::blow_up) return {Behaviour::blows_up, Standing::observed, result.time, result.time};
  if (result.status == RunStatus::failed) {
    return {.behaviour = Behaviour::breaks_down,
            .time = result.time,
            .time_to_show = result.time > 0 ? std::min(result.time, fate.time_to_show) : shortest,
            .problem = result.problem,
            .advice = result.advice};
  }
  Fate growth{Behaviour::grows, Standing::observed, result.time, std::min(2 * shortest, result.time / 2)};
  std::ranges::copy_if(driving, std::back_inserter(growth.species),
                       [&](std::size_t i) { return keeps_multiplying(course, i); });
  if (!growth.species.empty()) return growth;
  if (result.status == RunStatus::overflow) return {.time = result.time, .time_to_show = growth.time_to_show};
  if (watch.is_still) {
    constexpr double visible = 0.01, unfelt = 1e-4, room = 1.25;
    fate = {Behaviour::settles,
            Standing::observed,
            last_seen_moving(course, driving, unfelt),
            std::max(room * last_seen_moving(course, driving, visible), shortest / 2),
            std::nullopt,
            result.state,
            false,
            driving};
  } else if (watch.recurrence) {
    const CycleCheck cycle =
        confirm_cycle(kernel, values.parameters, values.start, repeating_columns(kernel),
                      {*watch.recurrence, tolerances, result.steps, 4 * most_steps, stepping}, still_working);
    if (cycle.outcome == CycleCheck::Outcome::drifts) fate.behaviour = Behaviour::drifts;
    if (cycle.outcome != CycleCheck::Outcome::confirmed) return fate;
    // What follows the clock without repeating may yet change the model.
    const bool may_change = forcing.exists && forcing.longest_period == 0 && forcing.last_scheduled == 0;
    fate = {may_change ? Behaviour::repeats_for_now : Behaviour::cycles,
            may_change ? Standing::unknown : Standing::computed, cycle.since,
            std::max(time_to_show_cycle(cycle), shortest / 2), cycle.period};
  } else {
    if (course.times.size() < 2) return fate;
    fate.behaviour = trend_of_swings(course, driving);
    constexpr double tighter = 100, safely_before = 0.65;
    const Tolerances tight{scouting_tolerance(kernel) / tighter};
    FateWatch second(kernel, columns, driving, Interval::infinity, most_steps, tight);
    if (fate.behaviour == Behaviour::undecided)
      run(kernel, values.parameters, values.start, {result.time, tight, still_working, stepping}, second);
    const auto parted = time_of_parting(course, second.trajectory, driving);
    return parted ? Fate{Behaviour::sensitive, Standing::unknown, *parted,
                         std::min(fate.time_to_show, safely_before * *parted)}
                  : fate;
  }
  for (std::size_t i = 0; i < kernel.size(); ++i) {
    const double before = course.columns[i][course.index_at(result.time / 2)];
    const Interval earlier = course.range(i, 0, course.index_at(result.time / 2) + 1);
    constexpr double rounding = 1e-4;
    if (std::ranges::count(driving, i) > 0 ||
        (earlier + Interval(-rounding, rounding) * earlier.magnitude()).contains(result.state[i]))
      continue;
    fate.changing_sinks.push_back(i);
    fate.sinks_rise = fate.sinks_rise && result.state[i] > before;
  }
  return fate;
}

}  // namespace rxn
