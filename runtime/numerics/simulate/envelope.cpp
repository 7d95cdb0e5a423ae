#include "runtime/numerics/simulate/envelope.hpp"

#include <algorithm>

namespace rxn {
namespace {

/// These bound the memory, and still leave enough doublings to tell a standstill by.
constexpr std::size_t most_values_kept = 1'000'000;
constexpr std::size_t fewest_doublings_kept = 12;
constexpr std::size_t most_species_kept_finely = 2000;

void take_in(Interval& range, double value) {
  range.low = std::min(range.low, value);
  range.high = std::max(range.high, value);
}

}  // namespace

Envelope::Envelope(std::span<const double> start, double first_end)
    : per_doubling_(start.size() <= most_species_kept_finely ? 4 : 1),
      most_kept_(std::max(fewest_doublings_kept * per_doubling_ + 1, most_values_kept / (1 + start.size()))),
      open_{first_end, {start.begin(), start.end()}, {start.begin(), start.end()}},
      whole_(open_.ranges) {}

void Envelope::add(std::span<const double> state) {
  for (std::size_t i = 0; i < state.size(); ++i) {
    open_.last[i] = state[i];
    take_in(open_.ranges[i], state[i]);
    take_in(whole_[i], state[i]);
  }
}

bool Envelope::add(const Step& step) {
  const std::size_t doublings_before = completed_ / per_doubling_;
  for (; open_.end <= step.end(); ++completed_) {
    step.interpolate(std::max(open_.end, step.begin()), open_.last);
    add(open_.last);
    stretches_.push_back(open_);
    if (stretches_.size() > most_kept_) stretches_.pop_front();
    open_.end *= std::exp2(1 / static_cast<double>(per_doubling_));
    open_.ranges.assign(open_.last.begin(), open_.last.end());
  }
  step.interpolate(step.end(), open_.last);
  add(open_.last);
  return completed_ / per_doubling_ > doublings_before;
}

void Envelope::widen(std::size_t species, Interval range) { whole_[species] = hull(whole_[species], range); }

std::size_t Envelope::doublings() const { return stretches_.empty() ? 0 : (stretches_.size() - 1) / per_doubling_; }

Interval Envelope::range(std::size_t species, std::size_t doubling) const {
  const std::size_t last = stretches_.size() - 1 - doubling * per_doubling_;
  Interval found = (doubling == 0 ? open_ : stretches_[last]).ranges[species];
  for (std::size_t k = 0; k < per_doubling_; ++k) found = hull(found, stretches_[last - k].ranges[species]);
  return found;
}

double Envelope::move(std::size_t species, std::size_t doubling) const {
  const std::size_t last = stretches_.size() - 1 - doubling * per_doubling_;
  return stretches_[last].last[species] - stretches_[last - per_doubling_].last[species];
}

double Envelope::time_within(std::size_t species, Interval band) const {
  if (!band.contains(open_.ranges[species])) return open_.end;
  for (std::size_t k = stretches_.size(); k-- > 0;) {
    if (!band.contains(stretches_[k].ranges[species])) return stretches_[k].end;
  }
  return completed_ > stretches_.size() && !band.contains(whole_[species]) ? stretches_.front().end : 0;
}

double Envelope::time_to_reach(std::size_t species, double magnitude) const {
  for (const Stretch& stretch : stretches_) {
    if (stretch.ranges[species].magnitude() >= magnitude) return stretch.end;
  }
  return open_.ranges[species].magnitude() >= magnitude ? open_.end : Interval::infinity;
}

}  // namespace rxn
