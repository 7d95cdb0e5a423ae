#include "runtime/numerics/simulate/pulse_detector.hpp"

#include <algorithm>
#include <queue>

namespace rxn {

/// A term that varies by less than this share of its size has no pulse.
constexpr double unseen_share = 1.0 / 64;

struct PulseDetector::Candidate {
  /// In powers of two, so that the search goes down to one of many like pulses and not across them all.
  int excess;
  std::size_t term;
  Interval times;

  bool operator<(const Candidate& other) const {
    return excess != other.excess ? excess < other.excess : times.width() > other.times.width();
  }
};

PulseDetector::PulseDetector(const Kernel& kernel)
    : bounds_(kernel.pulses, kernel.size()), terms_(kernel.pulses.outputs.size()) {
  if (kernel.bends) bends_.emplace(*kernel.bends, kernel.size());
}

void PulseDetector::restart(RunState& run) {
  bounds_.restart(run.rates);
  if (bends_) bends_->restart(run.rates);
}

void PulseDetector::admit(const Evaluator<Interval>& values) {
  for (std::size_t i = 0; i < terms_.size(); ++i) terms_[i].known = hull(terms_[i].known, values[i]);
}

PulseDetector::Excess PulseDetector::greatest_excess(const Evaluator<Interval>& values) const {
  // A term that only rises or falls, or has a broad crest, stays within this share of its known range.
  constexpr double smooth_share = 0.25;
  // Keeps a term that is zero from dividing by it.
  constexpr double least_margin = 1e-300;
  Excess greatest;
  for (std::size_t i = 0; i < terms_.size(); ++i) {
    const Interval& known = terms_[i].known;
    const double margin = smooth_share * known.width() + unseen_share * known.magnitude() + least_margin;
    if (terms_[i].is_spent() || !std::isfinite(margin)) continue;
    const double size = std::max(values[i].high - known.high, known.low - values[i].low) / margin;
    if (size > greatest.size) greatest = {size, i};
  }
  return greatest;
}

/// Whether any term that has no bound was still being watched.
bool PulseDetector::ignore_poles(const Evaluator<Interval>& values) {
  bool found = false;
  for (std::size_t i = 0; i < terms_.size(); ++i) {
    if (std::isfinite(values[i].width()) || terms_[i].is_pole) continue;
    terms_[i].is_pole = found = true;
  }
  return found;
}

bool PulseDetector::is_flat(const Step& step) {
  const Evaluator<Interval>& ranges = (bends_ ? *bends_ : bounds_).over(step, {step.begin(), step.end()});
  for (std::size_t i = 0; i < ranges.size(); ++i) {
    // A bend is about 1 wide in its argument, so a step that moves that by less cannot cross it.
    constexpr double within_bend = 0.5;
    const double unseen = bends_ ? within_bend : unseen_share * ranges[i].magnitude();
    if (!(ranges[i].width() < unseen)) return false;
  }
  return true;
}

StepVerdict PulseDetector::inspect(RunState& /*run*/, const TrialStep& step) {
  if (is_flat(step.raw())) return StepVerdict::accept();
  const std::optional<double> peak = search(step.raw());
  // Where a term's parts cancel, intervals leave every step in doubt, and a long search finds nothing.
  constexpr int fewest_bisections = 40;
  for (Term& term : terms_) {
    term.budget = term.is_spent() && !peak ? std::max(term.budget / 2, fewest_bisections) : most_bisections;
    term.is_pole = false;
  }
  return peak ? StepVerdict::retake_to(*peak) : StepVerdict::accept();
}

std::optional<double> PulseDetector::search(const Step& step) {
  for (Term& term : terms_) {
    term.known = term.is_pole ? Interval::whole() : Interval{Interval::infinity, -Interval::infinity};
    term.bisections = 0;
  }
  admit(bounds_.over(step, step.begin()));
  admit(bounds_.over(step, step.end()));
  std::priority_queue<Candidate> candidates;
  const auto consider = [&](Interval times) {
    const Excess found = greatest_excess(bounds_.over(step, times));
    if (found.size > 1) candidates.push({std::ilogb(found.size), found.term, times});
  };
  consider({step.begin(), step.end()});
  std::optional<double> peak;
  while (!candidates.empty()) {
    const Interval times = candidates.top().times;
    Term& cause = terms_[candidates.top().term];
    candidates.pop();
    if (cause.is_spent()) {
      // Asked again of the other terms.
      consider(times);
      continue;
    }
    ++cause.bisections;
    // No stepper could resolve a narrower pulse.
    constexpr double narrowest_share = 1e-13;
    if (times.width() <= narrowest_share * step.end()) {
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
    consider({times.low, times.middle()});
    consider({times.middle(), times.high});
  }
  return peak;
}

}  // namespace rxn
