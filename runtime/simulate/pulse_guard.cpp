#include "runtime/simulate/pulse_guard.hpp"

#include <algorithm>
#include <deque>

namespace rxn {

void PulseGuard::restart(const Rates& rates) {
  at_point_.set_parameters(rates.parameters());
  at_point_.set_locals(rates.modes());
  over_range_.set_parameters(rates.parameters());
  over_range_.set_locals(rates.modes());
  horizon_ = 0;
}

double PulseGuard::horizon(double time, double limit) {
  if (at_point_.size() == 0) return limit;
  if (time >= horizon_) {
    const double shortest = 1e-12 * time;
    horizon_ = std::min(limit, time + reach_);
    while (horizon_ - time > shortest) {
      const auto excursion = find_excursion({time, horizon_});
      if (!excursion) break;
      horizon_ = *excursion;
    }
    reach_ = 4 * std::max(horizon_ - time, shortest);
  }
  return std::min(horizon_, limit);
}

std::optional<double> PulseGuard::find_excursion(Interval times) {
  std::vector<Interval> expected(at_point_.size());
  at_point_.evaluate(times.low, {});
  for (std::size_t i = 0; i < expected.size(); ++i) expected[i] = at_point_[i];
  at_point_.evaluate(times.high, {});
  for (std::size_t i = 0; i < expected.size(); ++i) {
    const Interval ends = hull(expected[i], at_point_[i]);
    const double margin = ends.width() / 4 + 1e-6 * std::abs(ends.middle()) + 1e-300;
    expected[i] = std::isfinite(margin) ? Interval{ends.low - margin, ends.high + margin} : Interval::whole();
  }
  const auto is_expected = [&](const auto& values) {
    for (std::size_t i = 0; i < expected.size(); ++i) {
      if (!expected[i].contains(values[i])) return false;
    }
    return true;
  };
  constexpr int most_pieces = 400;
  std::deque<Interval> doubtful{times};
  for (int tried = 0; tried < most_pieces && !doubtful.empty(); ++tried, doubtful.pop_front()) {
    const Interval piece = doubtful.front();
    over_range_.evaluate(piece, {});
    if (is_expected(over_range_) || piece.middle() <= piece.low || piece.middle() >= piece.high) continue;
    at_point_.evaluate(piece.middle(), {});
    if (!is_expected(at_point_)) return piece.middle();
    doubtful.emplace_back(piece.low, piece.middle());
    doubtful.emplace_back(piece.middle(), piece.high);
  }
  return std::nullopt;
}

}  // namespace rxn
