#include "runtime/analysis/cycles/refinement.hpp"

#include "runtime/analysis/cycles/shooting.hpp"

namespace rxn {
namespace {

constexpr std::array<std::size_t, 11> prime_parts{2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31};
/// A cycle that comes back this nearly after a part of its period may be a shorter one, gone round several times.
constexpr double nearly_back = 0.01;
/// Of a turn. A run finds its turns where a species rises fastest, which may be at a jump.
constexpr double away_from_jump = 0.37;

bool is_repeat_of(Cycle whole, const Cycle& part) {
  whole.period = part.period;
  return are_alike(whole, part, 3e-4);
}

/// An amount that is below this share of its size, and falls by this factor in the turn, is taken to be dying out.
Chart chart_with_losses(const PhaseSpace& space, const Trajectory& turn, double share, double factor) {
  std::vector<Interval> ranges;
  for (std::size_t i = 0; i < space.size(); ++i) {
    const std::vector<double>& column = turn.columns[i];
    const bool is_dying = turn.range(i).magnitude() < share * space.sizes[i] &&
                          std::abs(column.back()) <= factor * std::abs(column.front());
    ranges.push_back(is_dying && space.model.keeps_sign[i] ? 0 : turn.range(i));
  }
  return chart_for(space.model, ranges);
}

/// The mesh follows the run's own steps, and the gap is spread over the turn.
Loop loop_along(const PhaseSpace& space, const Chart& chart, Trajectory turn) {
  constexpr std::size_t most_parts = 400, fewest_parts = 16, usual_stride = 6;
  const std::size_t samples = turn.times.size();
  const double period = turn.times.back();
  const std::size_t stride = std::max(usual_stride, samples / most_parts);
  std::vector<double> durations;
  for (std::size_t from = 0, to = 0; to + 1 < samples; from = to) {
    to = from + stride + stride / 2 < samples ? from + stride : samples - 1;
    const double duration = turn.times[to] - turn.times[from];
    const double parts = std::ceil(duration / period * fewest_parts);
    durations.insert(durations.end(), static_cast<std::size_t>(parts), duration / parts);
  }
  std::vector<double> shift(space.size());
  for (std::size_t i = 0; i < space.size(); ++i) {
    std::vector<double>& column = turn.columns[i];
    for (double& value : column) value = encoded(chart[i], value);
    const double gain = column.back() - column.front();
    if (space.model.turns[i] > 0) shift[i] = space.model.turns[i] * std::round(gain / space.model.turns[i]);
    for (std::size_t sample = 0; sample < samples; ++sample)
      column[sample] -= (gain - shift[i]) * turn.times[sample] / period;
  }
  const auto curve = [&](double time, double* point) { std::ranges::copy(point_at(turn, time), point); };
  return Loop::along(curve, std::move(durations), std::move(shift), space.parameters.empty() ? 0 : space.parameters[0]);
}

bool keeps_absent_species_away(const Loop& loop, Field& field) {
  if (std::ranges::count(field.chart, Coding::absent) == 0) return true;
  double time = 0;
  for (std::size_t k = 0; k < loop.intervals(); time += loop.durations[k++]) {
    field.evaluate(time, &loop.values[loop.offset(k)], loop.parameter);
    for (std::size_t i = 0; i < loop.size(); ++i) {
      if (field.chart[i] == Coding::absent && field.rates[i] != 0) return false;
    }
  }
  return true;
}

/// Newton's method may shrink a loop onto an equilibrium, or leave the amounts' region.
bool is_true_cycle(const PhaseSpace& space, const Cycle& cycle) {
  constexpr double least_swing = 1e-6, rounding = 1e-9;
  bool swings = space.is_forced;
  for (std::size_t i = 0; i < space.size(); ++i) {
    const Interval range = cycle.ranges[space.model.independent[i]];
    swings = swings || range.width() > least_swing * (range.magnitude() + (range.low > 0 ? 0 : space.sizes[i]));
  }
  for (std::size_t i = 0; i < cycle.ranges.size(); ++i) {
    if (space.model.model->species[i].is_amount && cycle.ranges[i].low < -rounding * cycle.ranges[i].high) return false;
  }
  constexpr double largest_error = 0.5;
  return swings && cycle.multipliers.is_isolated() && cycle.multipliers.error < largest_error;
}

/// Newton's method creeps up on a half-stable cycle, and the multiplier then moves towards 1 with every further step.
bool is_settled(Collocation& collocation, const Loop& loop, const Multipliers& multipliers) {
  constexpr double weak = 1e-3, same = 0.2;
  const auto nearest = [](const Multipliers& each) {
    return std::abs(std::ranges::min(each.logarithms, {}, [](auto z) { return std::abs(z); }));
  };
  if (multipliers.logarithms.empty() || nearest(multipliers) > weak) return true;
  const auto again = collocation.solve(loop, nullptr, Collocation::patient);
  const Multipliers later = again ? multipliers_of(again->loop, collocation.field, collocation.budget) : Multipliers();
  return !later.logarithms.empty() && std::abs(nearest(later) / nearest(multipliers) - 1) < same;
}

std::optional<FoundCycle> collocate(const PhaseSpace& space, const Chart& chart, Loop guess, double tolerance) {
  Field field = space.field(chart);
  Collocation collocation(field, {space.is_forced ? space.sizes : std::vector<double>()}, space.budget);
  auto solved = collocation.solve_adaptively(std::move(guess), tolerance);
  if (!solved || !keeps_absent_species_away(solved->loop, field)) return std::nullopt;
  const Loop& loop = solved->loop;
  // A report's cycle may be looked at closely.
  constexpr std::size_t finely = 720;
  FoundCycle found{tolerance < mesh_tolerance ? cycle_on(loop, field, finely) : cycle_on(loop, field), chart, loop,
                   decoded(chart, loop.values)};
  found.multipliers = multipliers_of(loop, field, space.budget);
  if (!is_true_cycle(space, found) || !is_settled(collocation, loop, found.multipliers)) return std::nullopt;
  for (const std::size_t parts : prime_parts) {
    if (!can_have_parts(loop, field, parts) || loop.gap_after_part(parts, error_units(loop, field)) > nearly_back)
      continue;
    auto part = collocate(space, chart, loop.part(parts), tolerance);
    if (part && is_repeat_of(found, *part)) return part;
  }
  return found;
}

std::optional<FoundCycle> shoot_least_period(const PhaseSpace& space, const Chart& chart, std::span<const double> point,
                                             double period) {
  auto found = shoot(space, chart, point, period);
  if (!found || !is_true_cycle(space, *found)) return std::nullopt;
  remove_rounding(*found, space.model, chart, space.sizes);
  const double turns = space.is_forced ? std::round(found->period / space.forcing_period) : 0;
  for (const std::size_t parts : prime_parts) {
    const double shorter = found->period / static_cast<double>(parts);

    const std::vector<double> there = space.model.point_of(point_at(found->course, shorter));
    if (std::fmod(turns, static_cast<double>(parts)) != 0 || space.distance(there, found->point) > nearly_back)
      continue;
    auto part = shoot_least_period(space, chart, found->point, shorter);
    if (part && (is_repeat_of(*found, *part) || space.distance(part->point, found->point) < 1e-6)) return part;
  }
  return found;
}

/// Only whole runs follow what happens within a switch. They fail on a very unstable cycle.
std::optional<FoundCycle> by_shooting(const PhaseSpace& space, const FoundCycle& found) {
  const std::vector<double> state = point_at(found.course, space.is_forced ? 0 : away_from_jump * found.period);
  return shoot_least_period(space, found.chart, space.model.point_of(state), found.period);
}

bool has_short_steps(const Trajectory& turn) {
  constexpr double very_short = 2e-5;
  std::size_t count = 0;
  for (std::size_t k = 1; k < turn.times.size(); ++k)
    count += turn.times[k] - turn.times[k - 1] < very_short * turn.times.back() ? 1 : 0;
  // A run begins with a few.
  return count > 10;
}

/// Whether the multipliers rest on slopes that the mesh has not resolved.
bool is_rough(const FoundCycle& found, double good_enough) {
  const auto& logarithms = found.multipliers.logarithms;
  return !logarithms.empty() && found.multipliers.error > good_enough * std::max(1.0, std::abs(logarithms[0].real()));
}

}  // namespace

Trajectory turn_between(const Trajectory& course, double begin, double end, int direction) {
  Trajectory turn{{}, Matrix<double>(course.columns.size())};
  const auto add = [&](double time, const auto& value_of) {
    turn.times.push_back(direction > 0 ? time - begin : end - time);
    for (std::size_t i = 0; i < turn.columns.size(); ++i) turn.columns[i].push_back(value_of(i));
  };
  add(begin, [point = point_at(course, begin)](std::size_t i) { return point[i]; });
  for (std::size_t sample = course.index_at(begin); sample < course.times.size() && course.times[sample] < end;
       ++sample) {
    if (course.times[sample] > begin)
      add(course.times[sample], [&](std::size_t i) { return course.columns[i][sample]; });
  }
  add(end, [point = point_at(course, end)](std::size_t i) { return point[i]; });
  if (direction > 0) return turn;
  std::ranges::reverse(turn.times);
  for (std::vector<double>& column : turn.columns) std::ranges::reverse(column);
  return turn;
}

std::optional<FoundCycle> refine(const PhaseSpace& space, const Chart& chart, Loop guess) {
  return collocate(space, chart, std::move(guess), mesh_tolerance);
}

std::optional<FoundCycle> refine(const PhaseSpace& space, const Trajectory& turn, bool has_settled) {
  constexpr double next_to_nothing = 1e-4, clear_fall = 0.5, little = 0.03, any_fall = 0.999;
  std::vector<Chart> charts{chart_with_losses(space, turn, next_to_nothing, clear_fall)};
  if (Chart bolder = chart_with_losses(space, turn, little, any_fall); bolder != charts[0])
    charts.push_back(std::move(bolder));
  // A very stiff turn takes this many samples, and can defeat collocation. So can a very steep switch.
  constexpr std::size_t many_samples = 2000;
  const bool may_need_shooting = (has_settled && (turn.times.size() > many_samples || has_short_steps(turn))) ||
                                 !space.model.is_continuous || space.model.is_piecewise;

  const double period = turn.times.back();
  for (const Chart& chart : charts) {
    auto found = space.model.is_continuous ? refine(space, chart, loop_along(space, chart, turn)) : std::nullopt;
    // At a mere corner the loop is still good enough to follow a branch from.
    constexpr double followable = 0.05;
    if (auto better = found && is_rough(*found, followable) ? by_shooting(space, *found) : std::nullopt) return better;
    if (!found && may_need_shooting)
      found = shoot_least_period(space, chart, point_at(turn, space.is_forced ? 0 : away_from_jump * period), period);
    if (found) return found;
  }
  return std::nullopt;
}

std::optional<FoundCycle> confirm(const PhaseSpace& space, FoundCycle found) {
  if (!found.loop) return found;
  constexpr double finer = 1e-2 * mesh_tolerance, same_period = 1e-3;
  const Loop& loop = *found.loop;
  auto again =
      collocate(space, found.chart,
                remeshed(loop, intervals_needed(loop, error_units(loop, space.field(found.chart)), finer)), finer);
  constexpr double four_digits = 3e-4;
  if (auto better = is_rough(again ? *again : found, four_digits) ? by_shooting(space, found) : std::nullopt) {
    better->loop = std::move(found.loop);
    return better;
  }
  if (!again || !are_alike(found, *again, same_period)) return std::nullopt;
  const auto& logarithms = again->multipliers.logarithms;
  if (logarithms.empty()) return again;
  // Only the sign of the leading one matters, so an error in proportion to it does no harm.
  const double change = std::abs(logarithms[0].real() - found.multipliers.logarithms[0].real());
  if (change > std::abs(logarithms[0].real()) / 2) again->multipliers.error += 2 * change;
  return again->multipliers.is_isolated() ? again : std::nullopt;
}

}  // namespace rxn
