#include "runtime/simulate/switch_finder.hpp"

#include <algorithm>

namespace rxn {

SwitchFinder::SwitchFinder(const Kernel& kernel)
    : kernel_(kernel),
      at_point_(kernel.watched),
      bounds_(kernel.watched, kernel.size()),
      state_(kernel.watched.species.empty() ? 0 : kernel.size()),
      watches_corners_(std::ranges::count(kernel.switches, Switch::Type::corner, &Switch::type) > 0) {}

void SwitchFinder::restart(const Rates& rates) {
  modes_.assign(rates.modes().begin(), rates.modes().end());
  at_point_.set_parameters(rates.parameters());
  at_point_.set_locals(modes_);
  bounds_.restart(rates);
}

bool SwitchFinder::ignore_corners() { return std::exchange(watches_corners_, false); }

bool SwitchFinder::is_watched(std::size_t index) const {
  return watches_corners_ || kernel_.switches[index].type != Switch::Type::corner;
}

bool SwitchFinder::holds_at(const Step& step, double time) {
  if (!state_.empty()) step.interpolate(time, state_);
  at_point_.evaluate(time, state_);
  for (std::size_t i = 0; i < modes_.size(); ++i) {
    const double mode = mode_of(kernel_.switches[i].type, at_point_[i]);
    if (is_watched(i) && mode != modes_[i] && !std::isnan(mode)) return false;
  }
  return true;
}

bool SwitchFinder::surely_holds(const Step& step, Interval times) {
  const Evaluator<Interval>& ranges = bounds_.over(step, times);
  for (std::size_t i = 0; i < modes_.size(); ++i) {
    const Switch::Type type = kernel_.switches[i].type;
    if (!is_watched(i) || std::isnan(modes_[i])) continue;
    if (mode_of(type, ranges[i].low) != modes_[i] || mode_of(type, ranges[i].high) != modes_[i]) return false;
  }
  return true;
}

std::optional<double> SwitchFinder::first_switch(const Step& step) {
  if (modes_.empty()) return std::nullopt;
  const Interval whole{step.begin(), step.end()};
  const auto can_split = [&](Interval times) {
    return times.middle() > times.low && times.middle() < times.high && times.width() > 1e-20 * whole.width();
  };
  std::optional<Interval> bracket;
  if (!holds_at(step, whole.high)) bracket = whole;
  // Many doubtful pieces mean that the solution runs along a threshold, where intervals can decide nothing.
  constexpr std::size_t most_pieces = 64;
  std::vector<Interval> doubtful{whole};
  std::vector<Interval> halves;
  for (int level = 0; !doubtful.empty() && doubtful.size() <= most_pieces; ++level) {
    halves.clear();
    for (const Interval piece : doubtful) {
      // Three samples bound the solution only on a part of a step.
      const bool can_bound = level > 1 || state_.empty();
      if (!can_split(piece) || (can_bound && surely_holds(step, piece))) continue;
      halves.emplace_back(piece.low, piece.middle());
      if (!holds_at(step, piece.middle())) {
        bracket = halves.back();
        break;
      }
      halves.emplace_back(piece.middle(), piece.high);
      if (bracket && bracket->high == piece.high) bracket = halves.back();
    }
    std::swap(doubtful, halves);
  }
  while (bracket && can_split(*bracket))
    (holds_at(step, bracket->middle()) ? bracket->low : bracket->high) = bracket->middle();
  return bracket ? std::optional(bracket->high) : std::nullopt;
}

}  // namespace rxn
