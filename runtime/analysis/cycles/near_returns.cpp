#include "runtime/analysis/cycles/near_returns.hpp"

#include "runtime/numerics/simulate/period.hpp"

namespace rxn {
namespace {

std::vector<double> whole_turns(const Trajectory& course, std::size_t column, std::size_t from, double turn) {
  std::vector<double> times;
  const std::vector<double>& values = course.columns[column];
  const double sign = values.back() > values[from] ? 1 : -1;
  double next = turn * std::ceil(sign * values[from] / turn);
  for (std::size_t i = from + 1; i < values.size(); ++i) {
    if (sign * values[i] <= next) continue;
    const double share = (sign * next - values[i - 1]) / (values[i] - values[i - 1]);
    times.push_back(std::lerp(course.times[i - 1], course.times[i], share));
    next = turn * std::ceil(sign * values[i] / turn);
  }
  return times;
}

}  // namespace

Passes::Passes(const PhaseSpace& space, const Trajectory& course) : space_(space) {
  const std::size_t from = course.times.size() / 3;
  std::vector<double> shares;
  std::vector<Interval> late_ranges;
  for (std::size_t i = 0; i < space.size(); ++i) {
    // What is dying out must not hold up the rest.
    constexpr double of_whole_range = 1e-3, error = 1e-5;
    const Interval late = late_ranges.emplace_back(course.range(i, from));
    const double whole = hull(late, course.range(i, 0, from + 1)).width() + error * late.magnitude();
    swings_.push_back(space.model.turns[i] > 0 ? std::min(late.width(), space.model.turns[i])
                                               : late.width() + of_whole_range * whole);
    shares.push_back(whole > 0 ? late.width() / whole : 0);
    is_still = is_still && late.width() <= error * (whole + late.magnitude());
  }
  if (space.is_forced && space.forcing_period > 0) {
    section.period = space.forcing_period;
    const double first = std::floor(course.times[from] / space.forcing_period);
    for (std::size_t k = 0; (first + static_cast<double>(k)) * space.forcing_period <= course.times.back(); ++k)
      times.push_back((first + static_cast<double>(k)) * space.forcing_period);
  }
  // The slowest of the species that swing well passes least often, as a burst's slow variable does.
  constexpr double swings_well = 0.1;
  for (std::size_t i = 0; i < space.size() && space.forcing_period == 0 && !is_still; ++i) {
    if (shares[i] < swings_well * std::ranges::max(shares)) continue;
    const double turn = space.model.turns[i];
    const bool goes_round = turn > 0 && late_ranges[i].width() > turn;
    std::vector<double> own;
    if (goes_round) {
      own = whole_turns(course, i, from, turn);
    } else {
      for (const Crossing& crossing : upward_crossings(course, i, from)) {
        if (crossing.sample >= from) own.push_back(crossing.time);
      }
    }
    if (own.size() < 2 || (!times.empty() && own.size() + 1 >= times.size())) continue;
    times = std::move(own);
    section = {space.model.independent[i], goes_round ? 0 : late_ranges[i].middle(), goes_round ? turn : 0};
  }
  for (const double time : times) points_.push_back(point_at(course, time));
}

NearReturn Passes::ending_at(std::size_t pass, std::size_t lag) const {
  NearReturn result{times[pass - lag], times[pass], 0, lag};
  for (std::size_t i = 0; i < swings_.size(); ++i) {
    double gap = points_[pass][i] - points_[pass - lag][i];
    if (space_.model.turns[i] > 0) gap = std::remainder(gap, space_.model.turns[i]);
    if (swings_[i] > 0) result.gap = std::max(result.gap, std::abs(gap) / swings_[i]);
  }
  return result;
}

std::optional<NearReturn> Passes::latest(double gap) const {
  constexpr std::size_t longest_lag = 32;
  for (std::size_t lag = 1; lag < times.size() && lag <= longest_lag; ++lag) {
    const NearReturn last = ending_at(times.size() - 1, lag);
    // A chaotic run comes back by chance, but seldom twice running.
    const std::size_t earlier = std::max(lag, times.size() - 1 - std::min(lag, times.size() - 1));
    if (last.gap < gap && (lag == 1 || (earlier + 1 < times.size() && ending_at(earlier, lag).gap < 5 * gap)))
      return last;
  }
  return std::nullopt;
}

bool Passes::wanders() const {
  constexpr std::size_t several_turns = 6;
  constexpr double visible = 0.02;
  if (times.size() < several_turns || is_still) return false;
  double path = 0;
  for (std::size_t pass = 1; pass < times.size(); ++pass) path += ending_at(pass, 1).gap;
  return path > 2 * ending_at(times.size() - 1, times.size() - 1).gap + visible;
}

std::optional<NearReturn> Passes::best(std::size_t lag) const {
  std::optional<NearReturn> found;
  for (std::size_t pass = lag; pass < times.size(); ++pass) {
    const NearReturn each = ending_at(pass, lag);
    // One that closes halfway is the shorter cycle twice.
    const bool is_repeat = lag % 2 == 0 && ending_at(pass, lag / 2).gap < 3 * each.gap;
    // Turns between passes differ in length, and the short ones matter most.
    const auto score = [](const NearReturn& near) { return near.gap * std::pow(near.end - near.begin, 8); };
    if (!is_repeat && (!found || score(each) < score(*found))) found = each;
  }
  return found;
}

}  // namespace rxn
