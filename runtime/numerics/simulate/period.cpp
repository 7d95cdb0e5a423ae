#include "runtime/numerics/simulate/period.hpp"

#include <algorithm>
#include <numeric>
#include <ranges>

namespace rxn {
namespace {

/// Two turns count as the same when they differ by less than this share of the swing. It is well above a run's error.
constexpr double same_turn = 2e-5;
/// A column's swing counts as at least this share of its peak, so that what has died away does not keep the rest from
/// repeating.
constexpr double least_swing = 5e-5;
/// A burst of spikes may cross the level this often in one period.
constexpr std::size_t most_loops = 64;
/// A difference below this share of a value may be rounding alone.
constexpr double rounding_share = 1e-13;

/// By the polynomial through the nearest six samples that no jump parts from `sample`.
double interpolate(const Trajectory& trajectory, std::size_t column, std::size_t sample, double time) {
  const std::vector<double>& times = trajectory.times;
  const double gap = times[sample + 1] - times[sample];
  if (gap == 0) return trajectory.columns[column][sample + 1];
  // Samples that are this many times closer together would magnify their errors.
  constexpr double most_crowding = 20;
  constexpr std::size_t samples_each_side = 3;
  const auto is_usable = [&](std::size_t i) { return times[i + 1] - times[i] > gap / most_crowding; };
  std::size_t first = sample;
  std::size_t last = sample + 1;
  while (first > trajectory.first_dense && sample + 1 - first < samples_each_side && is_usable(first - 1)) --first;
  while (last + 1 < times.size() && last - sample < samples_each_side && is_usable(last)) ++last;
  double value = 0;
  for (std::size_t i = first; i <= last; ++i) {
    double term = trajectory.columns[column][i];
    for (std::size_t j = first; j <= last; ++j) term *= j == i ? 1 : (time - times[j]) / (times[i] - times[j]);
    value += term;
  }
  return value;
}

/// By false position, in the Illinois form.
double crossing_time(const Trajectory& trajectory, std::size_t column, std::size_t sample, double level) {
  std::array times{trajectory.times[sample], trajectory.times[sample + 1]};
  std::array heights{trajectory.columns[column][sample] - level, trajectory.columns[column][sample + 1] - level};
  const double close_enough = rounding_share * (heights[1] - heights[0]);
  double time = times[1];
  // It converges faster than linearly, so these are seldom used up.
  constexpr int most_rounds = 12;
  for (int round = 0, last_side = -1; round < most_rounds && times[0] < times[1]; ++round) {
    time = std::lerp(times[0], times[1], heights[0] / (heights[0] - heights[1]));
    const double height = interpolate(trajectory, column, sample, time) - level;
    if (!(std::abs(height) > close_enough)) break;
    const int side = height < 0 ? 0 : 1;
    times[side] = time;
    heights[side] = height;
    if (std::exchange(last_side, side) == side) heights[1 - side] /= 2;
  }
  return time;
}

/// Compares the states at which a trajectory crosses one level: a Poincaré section.
class Section {
 public:
  Section(const Trajectory& trajectory, const std::vector<std::size_t>& columns, const std::vector<Interval>& ranges,
          double tolerance, std::vector<Crossing> crossings)
      : trajectory_(trajectory),
        columns_(columns),
        ranges_(ranges),
        tolerance_(tolerance),
        crossings_(std::move(crossings)),
        last_(crossings_.size() - 1),
        swings_(columns.size()) {}

  /// Whether the end repeats after this many crossings.
  bool repeats_after(std::size_t loops) {
    const double period = duration(last_, loops);
    // If the next crossing is overdue, the run has stopped repeating.
    constexpr double overdue = 1.001;
    if (trajectory_.times.back() - crossings_[last_].time > overdue * period) return false;
    // The whole ranges are at hand, and rule out most.
    jumps_.clear();
    for (std::size_t c = 0; c < columns_.size(); ++c) swings_[c] = ranges_[c].width() + ranges_[c].magnitude();
    if (mismatch(last_, loops) > tolerance_) return false;
    double liveliest = 0;
    for (std::size_t c = 0; c < columns_.size(); ++c) {
      swings_[c] = trajectory_.range(columns_[c], crossings_[last_ - loops].sample).width();
      if (swings_[c] > 0) liveliest = std::max(liveliest, swings_[c] / ranges_[c].magnitude());
    }
    // Where all has nearly died away, that is no sign of repeating.
    const double least_share = std::min(least_swing, liveliest);
    for (std::size_t c = 0; c < columns_.size(); ++c)
      swings_[c] = std::max(swings_[c], least_share * ranges_[c].magnitude());
    find_jumps();
    if (mismatch(last_, loops) > tolerance_ || closes_in_on_fewer(loops)) return false;
    // Chaos comes back close once in a while, and events may come at uneven times; neither does so twice running.
    if (last_ <= loops) return loops == 1;
    return takes_as_long(last_ - 1, loops) && (loops == 1 || mismatch(last_ - 1, loops) <= tolerance_);
  }

  /// After `repeats_after` has held.
  [[nodiscard]] Recurrence recurrence(std::size_t loops) const {
    std::size_t first = last_ - loops;
    while (first >= loops && takes_as_long(first, loops) && mismatch(first, loops) <= tolerance_) first -= loops;
    Recurrence found{duration(last_, loops), crossings_[first].time, crossings_[last_].time, (last_ - first) / loops};

    found.turns_apart = (found.turns - 1) / 2;
    const std::size_t earlier = last_ - found.turns_apart * loops;
    found.earlier_period = duration(earlier, loops);
    const auto add = [&](auto value_at, double size, double magnitude) {
      const auto change = [&](std::size_t crossing) {
        const double difference = value_at(crossing) - value_at(crossing - loops);
        return std::abs(difference) > rounding_share * magnitude ? difference : 0;
      };
      found.drifts.push_back({change(last_), change(earlier), size});
    };
    const bool has_jumps = like_jumps(last_, loops).has_value();
    for (std::size_t c = 0; c < columns_.size(); ++c) {
      const auto at = [&](std::size_t crossing) {
        return value(c, has_jumps ? jump_before(crossing).value_or(crossings_[crossing]) : crossings_[crossing]);
      };
      add(at, std::max(swings_[c], ranges_[c].width()), std::abs(at(last_)) + swings_[c]);
    }
    if (found.turns_apart > 0)
      add([&](std::size_t crossing) { return duration(crossing, loops); }, found.period, found.until);
    return found;
  }

 private:
  [[nodiscard]] double value(std::size_t c, Crossing at) const {
    return interpolate(trajectory_, columns_[c], at.sample, at.time);
  }
  [[nodiscard]] double duration(std::size_t crossing, std::size_t loops) const {
    return crossings_[crossing].time - crossings_[crossing - loops].time;
  }
  [[nodiscard]] bool takes_as_long(std::size_t crossing, std::size_t loops) const {
    // Where the level is crossed slowly, a small error in the state is a large one in the time.
    constexpr double timing_allowance = 100;
    return std::abs(duration(crossing, loops) / duration(last_, loops) - 1) < timing_allowance * tolerance_;
  }

  /// Notes the events that move some column by more than two turns may differ.
  void find_jumps() {
    for (std::size_t i = trajectory_.first_dense; i + 1 < trajectory_.times.size(); ++i) {
      if (trajectory_.times[i] != trajectory_.times[i + 1]) continue;
      const auto moves = [&](std::size_t c) {
        const std::vector<double>& values = trajectory_.columns[columns_[c]];
        return std::abs(values[i + 1] - values[i]) > tolerance_ * swings_[c];
      };
      if (std::ranges::any_of(std::views::iota(std::size_t{0}, columns_.size()), moves)) jumps_.push_back(i);
    }
  }

  /// The last jump up to a crossing. A drift may show only there, if the path between the jumps stays the same.
  [[nodiscard]] std::optional<Crossing> jump_before(std::size_t crossing) const {
    const auto next = std::ranges::upper_bound(jumps_, crossings_[crossing].sample);
    if (next == jumps_.begin()) return std::nullopt;
    return Crossing{*std::prev(next), trajectory_.times[*std::prev(next)]};
  }

  /// The jumps before a crossing and before the one a turn earlier, if each turn has its own.
  [[nodiscard]] std::optional<std::pair<Crossing, Crossing>> like_jumps(std::size_t crossing, std::size_t loops) const {
    const auto a = jump_before(crossing - loops);
    const auto b = jump_before(crossing);
    if (!a || !b || a->sample == b->sample) return std::nullopt;
    if (crossings_[crossing - loops].time - a->time > duration(crossing, loops)) return std::nullopt;
    return std::pair(*a, *b);
  }

  /// The greatest difference between two states, as a share of the swing.
  [[nodiscard]] double distance(Crossing a, Crossing b) const {
    double worst = 0;
    for (std::size_t c = 0; c < columns_.size(); ++c) {
      const double gap = std::abs(value(c, a) - value(c, b));
      if (gap != 0) worst = std::isnan(gap) ? Interval::infinity : std::max(worst, gap / swings_[c]);
    }
    return worst;
  }

  /// A driven species is the same at every crossing of its level, so the loops are also compared part of the way round.
  [[nodiscard]] double mismatch(std::size_t crossing, std::size_t loops) const {
    const Crossing a = crossings_[crossing - loops];
    const Crossing b = crossings_[crossing];
    double worst = distance(a, b);
    if (const auto jumps = like_jumps(crossing, loops)) worst = std::max(worst, distance(jumps->first, jumps->second));
    // Some share of many loops may fall on the level again, so the second is a share of one loop.
    constexpr double share_of_period = 0.37, share_of_loop = 0.23;
    for (const double share : {share_of_period, share_of_loop / static_cast<double>(loops)}) {
      const double shift = share * (b.time - a.time);
      if (a.time - shift <= trajectory_.times[trajectory_.first_dense]) continue;
      const auto earlier = [&](Crossing at) {
        const auto next = std::ranges::upper_bound(trajectory_.times, at.time - shift);
        return Crossing{static_cast<std::size_t>(next - trajectory_.times.begin()) - 1, at.time - shift};
      };
      // There an error in the time adds to that in the state.
      constexpr double allowance = 10;
      worst = std::max(worst, distance(earlier(a), earlier(b)) / allowance);
    }
    return worst;
  }

  /// A run that nears its cycle from alternate sides matches every second turn long before it matches every turn.
  [[nodiscard]] bool closes_in_on_fewer(std::size_t loops) const {
    // A true doubling of the period leaves single turns at least this much further apart than double ones.
    constexpr double clearly_worse = 1e3;
    for (std::size_t fewer = 1; 2 * fewer <= loops; ++fewer) {
      if (loops % fewer != 0) continue;
      const double unevenness = std::abs(duration(last_, fewer) / duration(last_, loops) -
                                         static_cast<double>(fewer) / static_cast<double>(loops));
      if (std::max(mismatch(last_, fewer), unevenness) < std::max(clearly_worse * mismatch(last_, loops), tolerance_))
        return true;
    }
    return false;
  }

  const Trajectory& trajectory_;
  const std::vector<std::size_t>& columns_;
  const std::vector<Interval>& ranges_;
  double tolerance_;
  std::vector<Crossing> crossings_;
  std::size_t last_;
  std::vector<double> swings_;
  /// The samples just before them.
  std::vector<std::size_t> jumps_;
};

}  // namespace

std::vector<Crossing> upward_crossings(const Trajectory& trajectory, std::size_t column, std::size_t range_from) {
  std::vector<Crossing> crossings;
  const Interval range = trajectory.range(column, range_from);
  // Anything less may be the solver's own error about a state of rest.
  constexpr double share_of_size = 1e-6, share_of_whole_range = 1e-7;
  if (range.width() <=
      std::max(share_of_size * range.magnitude(), share_of_whole_range * trajectory.range(column).width()))
    return crossings;
  const std::vector<double>& values = trajectory.columns[column];
  for (std::size_t i = trajectory.first_dense; i + 1 < values.size(); ++i) {
    if (values[i] < range.middle() && values[i + 1] >= range.middle())
      crossings.push_back({i, crossing_time(trajectory, column, i, range.middle())});
  }
  return crossings;
}

std::optional<Recurrence> find_recurrence(const Trajectory& trajectory, const std::vector<std::size_t>& columns,
                                          const Tolerances& tolerances) {
  if (trajectory.times.empty()) return std::nullopt;
  // A turn adds up the errors of many steps, but turns that differ visibly are never the same.
  constexpr double steps_in_a_turn = 100, visible_share = 1e-2;
  const double tolerance = std::clamp(steps_in_a_turn * tolerances.relative.value_or(0), same_turn, visible_share);
  const std::size_t second_half = std::max(trajectory.first_dense, trajectory.index_at(trajectory.times.back() / 2));
  std::vector<Interval> ranges;
  for (const std::size_t column : columns) ranges.push_back(trajectory.range(column));
  // If this many swinging columns show no period, the rest of a large model will not.
  constexpr std::size_t most_sections = 8;
  std::size_t tries_left = most_sections;
  for (const std::size_t column : columns) {
    std::vector<Crossing> crossings = upward_crossings(trajectory, column, second_half);
    const std::size_t count = crossings.size();
    if (count < 2) continue;
    Section section(trajectory, columns, ranges, tolerance, std::move(crossings));
    for (std::size_t loops = 1; loops < count && loops <= most_loops; ++loops) {
      if (section.repeats_after(loops)) return section.recurrence(loops);
    }
    if (--tries_left == 0) break;
  }
  return std::nullopt;
}

std::optional<Recurrence> find_recurrence(const Trajectory& trajectory, const Tolerances& tolerances) {
  std::vector<std::size_t> all(trajectory.columns.size());
  std::iota(all.begin(), all.end(), 0);
  return find_recurrence(trajectory, all, tolerances);
}

}  // namespace rxn
