#include "runtime/simulate/period.hpp"

#include <algorithm>

namespace rxn {
namespace {

/// By the polynomial through the nearest six samples that no jump parts from `sample`.
double interpolate(const Trajectory& trajectory, std::size_t column, std::size_t sample, double time) {
  const std::vector<double>& times = trajectory.times;
  const double gap = times[sample + 1] - times[sample];
  if (gap == 0) return trajectory.columns[column][sample + 1];
  const auto is_usable = [&](std::size_t i) { return times[i + 1] - times[i] > gap / 20; };
  std::size_t first = sample;
  std::size_t last = sample + 1;
  while (first > trajectory.first_dense && sample - first < 2 && is_usable(first - 1)) --first;
  while (last + 1 < times.size() && last - sample < 3 && is_usable(last)) ++last;
  double value = 0;
  for (std::size_t i = first; i <= last; ++i) {
    double term = trajectory.columns[column][i];
    for (std::size_t j = first; j <= last; ++j) term *= j == i ? 1 : (time - times[j]) / (times[i] - times[j]);
    value += term;
  }
  return value;
}

bool hardly_moves(Interval range) { return range.width() <= 1e-6 * range.magnitude(); }

bool same_state(const Trajectory& trajectory, const std::vector<std::size_t>& columns, Crossing a, Crossing b,
                double tolerance) {
  return std::ranges::all_of(columns, [&](std::size_t column) {
    const double gap =
        std::abs(interpolate(trajectory, column, a.sample, a.time) - interpolate(trajectory, column, b.sample, b.time));
    // What has died away to nothing does not keep the rest from repeating.
    const Interval whole = trajectory.range(column, 0, b.sample + 2);
    return gap <= 1e-9 * whole.magnitude() * tolerance / 2e-5 ||
           gap <= tolerance * trajectory.range(column, a.sample, b.sample + 2).width();
  });
}

/// A lone driven species is the same at every crossing of a level, so the loops are also compared part of the way
/// round.
bool same_shape(const Trajectory& trajectory, const std::vector<std::size_t>& columns, Crossing a, Crossing b,
                double tolerance) {
  const double shift = 0.37 * (b.time - a.time);
  if (a.time - shift <= trajectory.times[trajectory.first_dense]) return true;
  const auto earlier = [&](Crossing crossing) {
    const auto next = std::ranges::upper_bound(trajectory.times, crossing.time - shift);
    return Crossing{static_cast<std::size_t>(next - trajectory.times.begin()) - 1, crossing.time - shift};
  };
  return columns.size() > 1 || same_state(trajectory, columns, earlier(a), earlier(b), 10 * tolerance);
}

}  // namespace

std::vector<Crossing> upward_crossings(const Trajectory& trajectory, std::size_t column, std::size_t range_from) {
  std::vector<Crossing> crossings;
  const Interval range = trajectory.range(column, range_from);
  if (hardly_moves(range) || range.width() <= 1e-7 * trajectory.range(column).width()) return crossings;
  const std::vector<double>& values = trajectory.columns[column];
  for (std::size_t i = trajectory.first_dense; i + 1 < values.size(); ++i) {
    if (!(values[i] < range.middle() && values[i + 1] >= range.middle())) continue;
    Interval times{trajectory.times[i], trajectory.times[i + 1]};
    constexpr int halvings = 30;
    for (int round = 0; round < halvings; ++round) {
      (interpolate(trajectory, column, i, times.middle()) < range.middle() ? times.low : times.high) = times.middle();
    }
    crossings.push_back({i, times.middle()});
  }
  return crossings;
}

std::optional<double> measure_period(const Trajectory& trajectory, const std::vector<std::size_t>& columns,
                                     const Tolerances& tolerances) {
  if (trajectory.times.empty()) return std::nullopt;
  const double tolerance = std::clamp(100 * tolerances.relative.value_or(0), 2e-5, 1e-2);
  const std::size_t second_half = std::max(trajectory.first_dense, trajectory.index_at(trajectory.times.back() / 2));
  constexpr std::size_t most_columns_tried = 8;
  constexpr std::size_t most_loops = 16;
  for (const std::size_t column : std::span(columns).first(std::min(columns.size(), most_columns_tried))) {
    const std::vector<Crossing> crossings = upward_crossings(trajectory, column, second_half);
    for (std::size_t loops = 1; loops < crossings.size() && loops <= most_loops; ++loops) {
      const auto repeats = [&](std::size_t last) {
        return same_state(trajectory, columns, crossings[last - loops], crossings[last], tolerance);
      };
      const std::size_t last = crossings.size() - 1;
      const double period = crossings[last].time - crossings[last - loops].time;
      const bool lasts_to_end = trajectory.times.back() - crossings[last].time <= 1.001 * period;
      if (!lasts_to_end || !repeats(last) ||
          !same_shape(trajectory, columns, crossings[last - loops], crossings[last], tolerance))
        continue;
      // Chaos comes back close once in a while, and events may come at uneven times; neither does so twice running.
      if (last <= loops + 1 && loops == 1) return period;
      if (last > loops &&
          std::abs(crossings[last - 1].time - crossings[last - 1 - loops].time - period) < 100 * tolerance * period &&
          (loops == 1 || repeats(last - 1))) {
        return period;
      }
    }
  }
  return std::nullopt;
}

}  // namespace rxn
