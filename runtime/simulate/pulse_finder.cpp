#include "runtime/simulate/pulse_finder.hpp"

#include <algorithm>
#include <queue>

namespace rxn {
namespace {

/// A term that strays by less than this share of its size has no pulse.
constexpr double unseen_share = 1.0 / 64;

struct Suspect {
  /// In powers of two, so that the search goes down to one of many like pulses and not across them all.
  int excess;
  Interval times;

  bool operator<(const Suspect& other) const {
    return excess != other.excess ? excess < other.excess : times.width() > other.times.width();
  }
};

}  // namespace

void PulseFinder::admit(const Evaluator<Interval>& values) {
  for (std::size_t i = 0; i < usual_.size(); ++i) usual_[i] = hull(usual_[i], values[i]);
}

/// How far the values lie outside the usual ones, in units of a margin.
double PulseFinder::excess(const Evaluator<Interval>& values) const {
  double greatest = 0;
  for (std::size_t i = 0; i < usual_.size(); ++i) {
    const double margin = usual_[i].width() / 4 + unseen_share * usual_[i].magnitude() + 1e-300;
    if (std::isfinite(margin))
      greatest =
          std::max({greatest, (values[i].high - usual_[i].high) / margin, (usual_[i].low - values[i].low) / margin});
  }
  return greatest;
}

/// Whether any term that has no bound was still being watched.
bool PulseFinder::ignore_poles(const Evaluator<Interval>& values) {
  bool found = false;
  for (std::size_t i = 0; i < usual_.size(); ++i) {
    if (std::isfinite(values[i].width()) || is_pole_[i]) continue;
    is_pole_[i] = found = true;
  }
  return found;
}

std::optional<double> PulseFinder::hidden_peak(const Step& step) {
  if (usual_.empty()) return std::nullopt;
  const Evaluator<Interval>& ranges = bounds_.over(step, {step.begin(), step.end()});
  bool is_calm = true;
  for (std::size_t i = 0; i < usual_.size(); ++i)
    is_calm = is_calm && ranges[i].width() < unseen_share * ranges[i].magnitude();
  if (is_calm) return std::nullopt;
  is_pole_.assign(usual_.size(), false);
  return search(step);
}

std::optional<double> PulseFinder::search(const Step& step) {
  for (std::size_t i = 0; i < usual_.size(); ++i)
    usual_[i] = is_pole_[i] ? Interval::whole() : Interval{Interval::infinity, -Interval::infinity};
  admit(bounds_.over(step, step.begin()));
  admit(bounds_.over(step, step.end()));
  std::priority_queue<Suspect> suspects;
  const auto suspect = [&](Interval times) {
    if (const double found = excess(bounds_.over(step, times)); found > 1) suspects.push({std::ilogb(found), times});
  };
  suspect({step.begin(), step.end()});
  std::optional<double> peak;
  for (int tried = 0; tried < pieces_ && !suspects.empty(); ++tried) {
    const Interval times = suspects.top().times;
    suspects.pop();
    if (times.width() <= 1e-13 * step.end()) {
      // A pole is left to the error control: a step that ended on it would have no rates.
      if (ignore_poles(bounds_.over(step, times))) return search(step);
      continue;
    }
    const Evaluator<Interval>& middle = bounds_.over(step, times.middle());
    if (ignore_poles(middle)) return search(step);
    if (excess(middle) > 1) {
      peak = times.middle();
      admit(middle);
    }
    suspect({times.low, times.middle()});
    suspect({times.middle(), times.high});
  }
  // Where terms cancel, intervals leave every step in doubt, and a long search finds nothing.
  constexpr int fewest_pieces = 40;
  pieces_ = peak || suspects.empty() ? most_pieces : std::max(pieces_ / 2, fewest_pieces);
  return peak;
}

}  // namespace rxn
