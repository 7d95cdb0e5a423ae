#include "runtime/simulate/pulse_finder.hpp"

#include <algorithm>
#include <queue>

namespace rxn {

/// A term that strays by less than this share of its size has no pulse.
constexpr double unseen_share = 1.0 / 64;

struct PulseFinder::Suspect {
  /// In powers of two, so that the search goes down to one of many like pulses and not across them all.
  int excess;
  std::size_t term;
  Interval times;

  bool operator<(const Suspect& other) const {
    return excess != other.excess ? excess < other.excess : times.width() > other.times.width();
  }
};

PulseFinder::PulseFinder(const Kernel& kernel)
    : bounds_(kernel.pulses, kernel.size()), terms_(kernel.pulses.outputs.size()) {
  if (kernel.bends) bends_.emplace(*kernel.bends, kernel.size());
}

void PulseFinder::restart(const Rates& rates) {
  bounds_.restart(rates);
  if (bends_) bends_->restart(rates);
}

void PulseFinder::admit(const Evaluator<Interval>& values) {
  for (std::size_t i = 0; i < terms_.size(); ++i) terms_[i].usual = hull(terms_[i].usual, values[i]);
}

PulseFinder::Excess PulseFinder::greatest_excess(const Evaluator<Interval>& values) const {
  Excess greatest;
  for (std::size_t i = 0; i < terms_.size(); ++i) {
    const Interval& usual = terms_[i].usual;
    const double margin = usual.width() / 4 + unseen_share * usual.magnitude() + 1e-300;
    if (terms_[i].is_spent() || !std::isfinite(margin)) continue;
    const double size = std::max(values[i].high - usual.high, usual.low - values[i].low) / margin;
    if (size > greatest.size) greatest = {size, i};
  }
  return greatest;
}

/// Whether any term that has no bound was still being watched.
bool PulseFinder::ignore_poles(const Evaluator<Interval>& values) {
  bool found = false;
  for (std::size_t i = 0; i < terms_.size(); ++i) {
    if (std::isfinite(values[i].width()) || terms_[i].is_pole) continue;
    terms_[i].is_pole = found = true;
  }
  return found;
}

bool PulseFinder::is_calm(const Step& step) {
  const Evaluator<Interval>& ranges = (bends_ ? *bends_ : bounds_).over(step, {step.begin(), step.end()});
  for (std::size_t i = 0; i < ranges.size(); ++i) {
    const double unseen = bends_ ? 0.5 : unseen_share * ranges[i].magnitude();
    if (!(ranges[i].width() < unseen)) return false;
  }
  return true;
}

std::optional<double> PulseFinder::hidden_peak(const Step& step) {
  if (terms_.empty() || is_calm(step)) return std::nullopt;
  const std::optional<double> peak = search(step);
  // Where a term's parts cancel, intervals leave every step in doubt, and a long search finds nothing.
  constexpr int fewest_cuts = 40;
  for (Term& term : terms_) {
    term.budget = term.is_spent() && !peak ? std::max(term.budget / 2, fewest_cuts) : most_cuts;
    term.is_pole = false;
  }
  return peak;
}

std::optional<double> PulseFinder::search(const Step& step) {
  for (Term& term : terms_) {
    term.usual = term.is_pole ? Interval::whole() : Interval{Interval::infinity, -Interval::infinity};
    term.cuts = 0;
  }
  admit(bounds_.over(step, step.begin()));
  admit(bounds_.over(step, step.end()));
  std::priority_queue<Suspect> suspects;
  const auto suspect = [&](Interval times) {
    const Excess found = greatest_excess(bounds_.over(step, times));
    if (found.size > 1) suspects.push({std::ilogb(found.size), found.term, times});
  };
  suspect({step.begin(), step.end()});
  std::optional<double> peak;
  while (!suspects.empty()) {
    const Interval times = suspects.top().times;
    Term& cause = terms_[suspects.top().term];
    suspects.pop();
    if (cause.is_spent()) {
      // Asked again of the other terms.
      suspect(times);
      continue;
    }
    ++cause.cuts;
    if (times.width() <= 1e-13 * step.end()) {
      // A pole is left to the error control: a step that ended on it would have no rates.
      if (ignore_poles(bounds_.over(step, times))) return search(step);
      continue;
    }
    const Evaluator<Interval>& middle = bounds_.over(step, times.middle());
    if (ignore_poles(middle)) return search(step);
    if (greatest_excess(middle).size > 1) {
      peak = times.middle();
      admit(middle);
    }
    suspect({times.low, times.middle()});
    suspect({times.middle(), times.high});
  }
  return peak;
}

}  // namespace rxn
