#include "runtime/numerics/simulate/switch_finder.hpp"

#include <algorithm>
#include <numbers>

namespace rxn {
namespace {

bool can_split(Interval piece, Interval whole) {
  // Near t = 0, floating point alone would allow a thousand bisections.
  constexpr double finest_share = 1e-20;
  return piece.middle() > piece.low && piece.middle() < piece.high && piece.width() > finest_share * whole.width();
}

}  // namespace

SwitchFinder::SwitchFinder(const Kernel& kernel)
    : kernel_(kernel),
      at_point_(kernel.watched),
      bounds_(kernel.watched, kernel.size()),
      angles_(kernel.watched_angles, kernel.size()),
      searches_(kernel.switches.size()),
      state_(kernel.watched.species.empty() ? 0 : kernel.size()),
      watches_corners_(std::ranges::count(kernel.switches, Switch::Type::corner, &Switch::type) > 0) {}

void SwitchFinder::restart(const Rates& rates) {
  modes_.assign(rates.modes().begin(), rates.modes().end());
  at_point_.set_parameters(rates.parameters());
  at_point_.set_locals(modes_);
  at_point_.set_history(rates.history());
  bounds_.restart(rates);
  angles_.restart(rates);
}

bool SwitchFinder::ignore_corners() { return std::exchange(watches_corners_, false); }

bool SwitchFinder::is_watched(std::size_t index) const {
  return watches_corners_ || kernel_.switches[index].type != Switch::Type::corner;
}

bool SwitchFinder::may_flip(std::size_t index, Interval range) const {
  const Switch::Type type = kernel_.switches[index].type;
  return is_watched(index) && !std::isnan(modes_[index]) &&
         (mode_of(type, range.low) != modes_[index] || mode_of(type, range.high) != modes_[index]);
}

bool SwitchFinder::holds_at(const Step& step, double time) {
  if (!state_.empty()) step.interpolate(time, state_);
  at_point_.evaluate(time, state_);
  for (std::size_t i = 0; i < modes_.size(); ++i) {
    const double mode = mode_of(kernel_.switches[i].type, at_point_[i]);
    if (is_watched(i) && mode != modes_[i] && !std::isnan(mode) && !is_rounding_noise(step, time, i)) return false;
  }
  return true;
}

/// Just after x/(1 + x) has passed a threshold, rounding takes it back and forth, which would fire an event again.
bool SwitchFinder::is_rounding_noise(const Step& step, double time, std::size_t index) {
  // Even from a tangent, a solution is clear of rounding after about the square root of the rounding unit.
  constexpr double just_after = 1e-7;
  if (time - step.begin() > just_after * time) return false;
  const Switch::Type type = kernel_.switches[index].type;
  const Interval range = bounds_.with_rounding(time, state_)[index];
  return std::isfinite(range.width()) &&
         Interval{mode_of(type, range.low), mode_of(type, range.high)}.contains(modes_[index]);
}

/// How far a switch is from its threshold; minus infinity where any switch has flipped.
double SwitchFinder::margin_at(const Step& step, double time, std::size_t index) {
  if (!holds_at(step, time)) return -Interval::infinity;
  const double value = at_point_[index];
  return std::abs(kernel_.switches[index].type == Switch::Type::floor ? value - std::round(value) : value);
}

/// Whether any switch that is still searched for may flip.
bool SwitchFinder::count_candidates(const Step& step, Interval times) {
  const Evaluator<Interval>& ranges = bounds_.over(step, times);
  bool found = false;
  for (std::size_t i = 0; i < modes_.size(); ++i) {
    if (!searches_[i].undecided.empty() || !may_flip(i, ranges[i])) continue;
    ++searches_[i].count;
    found = true;
  }
  return found;
}

/// Quiet rates allow a step of thousands of turns, in each of which a condition may be briefly true.
Interval SwitchFinder::leading_part(const Step& step) {
  const auto has_many_turns = [&](Interval times) {
    const Evaluator<Interval>& angles = angles_.over(step, times);
    for (std::size_t i = 0; i < angles.size(); ++i) {
      if (angles[i].width() > 2 * std::numbers::pi && std::isfinite(angles[i].width())) return true;
    }
    return false;
  };
  Interval part{step.begin(), step.end()};
  while (can_split(part, part) && has_many_turns(part) && count_candidates(step, part)) part.high = part.middle();
  return part;
}

/// Every mode holds at the low end of the result, and one differs at its high end.
std::optional<Interval> SwitchFinder::bracket_by_bisection(const Step& step, Interval whole) {
  std::optional<Interval> bracket;
  if (!holds_at(step, whole.high)) bracket = whole;
  std::vector<Interval> candidates{whole};
  std::vector<Interval> halves;
  for (int level = 0; !candidates.empty(); ++level) {
    halves.clear();
    for (Search& search : searches_) search.count = 0;
    for (const Interval piece : candidates) {
      // Three samples bound the solution only on a part of a step.
      constexpr int first_bounded_level = 2;
      const bool can_bound = level >= first_bounded_level || state_.empty();
      if (!can_split(piece, whole) || (can_bound && !count_candidates(step, piece))) continue;
      halves.emplace_back(piece.low, piece.middle());
      if (!holds_at(step, piece.middle())) {
        bracket = halves.back();
        break;
      }
      halves.emplace_back(piece.middle(), piece.high);
      if (bracket && bracket->high == piece.high) bracket = halves.back();
    }
    bool goes_on = false;
    for (Search& search : searches_) {
      if (search.count >= search.allowed) search.undecided = candidates;
      goes_on = goes_on || search.undecided.empty();
    }
    if (!goes_on) break;
    std::swap(candidates, halves);
  }
  return bracket;
}

/// Where intervals are too wide to tell, a smooth switch can still only flip where it comes closest to its threshold.
std::optional<double> SwitchFinder::flip_at_closest_approach(const Step& step, std::size_t index,
                                                             std::span<const Interval> pieces) {
  double time = pieces.front().middle();
  double least = Interval::infinity;
  const auto try_time = [&](double other) {
    other = std::clamp(other, pieces.front().low, pieces.back().high);
    const double margin = margin_at(step, other, index);
    if (margin < least) {
      least = margin;
      time = other;
    }
    return margin;
  };
  for (const Interval piece : pieces) try_time(piece.middle());
  // A parabola dips below three of its points by less than they differ. At an edge, three take two rounds.
  constexpr int rounds_to_confirm = 2;
  constexpr double flat_ratio = 2;
  int flat_rounds = 0;
  for (double reach = pieces.front().width(); flat_rounds < rounds_to_confirm && least > 0 && time + reach > time;
       reach /= 2) {
    const double centre = time;
    const double before = try_time(centre - reach);
    const double after = try_time(centre + reach);
    flat_rounds = std::max(before, after) < flat_ratio * least ? flat_rounds + 1 : 0;
  }
  return least < 0 ? std::optional(time) : std::nullopt;
}

std::optional<double> SwitchFinder::flip_among_undecided(const Step& step, std::size_t index) {
  const auto has_gap = [](Interval left, Interval right) { return left.high < right.low; };
  for (std::span<const Interval> rest = searches_[index].undecided; !rest.empty();) {
    const auto joined =
        std::min<std::size_t>(std::ranges::adjacent_find(rest, has_gap) - rest.begin() + 1, rest.size());
    if (const auto flip = flip_at_closest_approach(step, index, rest.first(joined))) return flip;
    rest = rest.subspan(joined);
  }
  return std::nullopt;
}

std::optional<double> SwitchFinder::first_stop(const Step& step) {
  if (modes_.empty()) return std::nullopt;
  const Interval whole = leading_part(step);
  std::optional<Interval> bracket = bracket_by_bisection(step, whole);
  for (std::size_t i = 0; i < searches_.size(); ++i) {
    Search& search = searches_[i];
    // A solution that runs along a threshold would pay for the whole search in every step.
    constexpr int fewest_candidates = 8;
    search.allowed = search.undecided.empty() ? most_candidates : std::max(search.allowed / 2, fewest_candidates);
    const auto flip = flip_among_undecided(step, i);
    if (flip && (!bracket || *flip < bracket->high)) bracket = {whole.low, *flip};
    search.undecided.clear();
  }
  if (!bracket) return whole.high < step.end() ? std::optional(whole.high) : std::nullopt;
  while (can_split(*bracket, whole))
    (holds_at(step, bracket->middle()) ? bracket->low : bracket->high) = bracket->middle();
  return bracket->high;
}

}  // namespace rxn
