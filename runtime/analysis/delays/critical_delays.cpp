#include "runtime/analysis/delays/critical_delays.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

namespace rxn {
namespace {

constexpr double full_turn = 2 * std::numbers::pi;

/// A pair of roots is at ±iω when the lag is (phase + 2πk)/ω.
struct AxisCrossing {
  double frequency, phase;
  /// Of the count of growing roots, as the lag passes there.
  int change;
};

class FrequencySweep {
 public:
  FrequencySweep(const LinearDelaySystem& system, std::size_t term) : system_(system), term_(term), others_(system) {
    others_.delayed.erase(others_.delayed.begin() + static_cast<std::ptrdiff_t>(term));
  }

  /// Nothing if one of them cannot be confirmed as a root.
  [[nodiscard]] std::optional<std::vector<AxisCrossing>> crossings() const {
    constexpr double stride = 1.06, lowest_share = 1e-9, most_linear_samples = 2000;
    const double highest = stride * system_.bound_on_roots(0);
    // The other lags make the gain wave.
    const double widest = std::max(0.2 / others_.longest_lag(), highest / most_linear_samples);
    std::vector<double> samples;
    for (double each = highest; each > lowest_share * highest; each = std::max(each / stride, each - widest))
      samples.push_back(each);
    for (const std::complex<double> pole : dense::eigenvalues(system_.present)) {
      if (pole.imag() > 0) samples.push_back(pole.imag() * (1 + lowest_share));
    }
    std::ranges::sort(samples, std::greater());
    std::vector<AxisCrossing> found;
    int above = 0;
    for (std::size_t k = 1; k < samples.size(); ++k) {
      const int count = gains_above_one(samples[k]);
      for (double high = samples[k - 1]; above != count;) {
        Interval bracket{samples[k], high};
        while (bracket.middle() > bracket.low && bracket.middle() < bracket.high)
          (gains_above_one(bracket.middle()) == above ? bracket.high : bracket.low) = bracket.middle();
        const int before = std::exchange(above, gains_above_one(high = bracket.low));
        const auto phase = phase_at(high);
        if (!phase || std::abs(above - before) != 1) return std::nullopt;
        found.push_back({high, *phase, 2 * (above - before)});
      }
    }
    return found;
  }

 private:
  /// The real form has each of them and its conjugate.
  [[nodiscard]] std::vector<std::complex<double>> gains(double frequency) const {
    const auto resolvent = others_.resolvent({0, frequency});
    return resolvent ? dense::eigenvalues(loop_gain(*resolvent, system_.delayed[term_].slopes))
                     : std::vector<std::complex<double>>();
  }

  [[nodiscard]] int gains_above_one(double frequency) const {
    constexpr double rounding = 1e-11;
    return static_cast<int>(std::ranges::count_if(gains(frequency), [](auto z) { return std::abs(z) > 1 + rounding; }) +
                            1) /
           2;
  }

  [[nodiscard]] std::optional<double> phase_at(double frequency) const {
    const auto all = gains(frequency);
    if (all.empty()) return std::nullopt;
    const double angle =
        std::abs(std::arg(std::ranges::min(all, {}, [](auto z) { return std::abs(std::abs(z) - 1); })));
    constexpr double agreement = 1e-6;
    if (angle < agreement) return 0;
    LinearDelaySystem changed = system_;
    for (const double phase : {angle, full_turn - angle}) {
      changed.delayed[term_].lag = phase / frequency;
      const auto root = changed.root_near({0, frequency});
      if (root && std::abs(*root - std::complex(0.0, frequency)) < agreement * frequency) return phase;
    }
    return std::nullopt;
  }

  const LinearDelaySystem& system_;
  std::size_t term_;
  LinearDelaySystem others_;
};

}  // namespace

std::optional<StableDelays> stable_delays(const LinearDelaySystem& system, std::size_t term, Stability present,
                                          double effort) {
  LinearDelaySystem prompt = system;
  prompt.delayed[term].lag = 0;
  const CharacteristicRoots at_zero = rightmost_roots(prompt, 0, effort);
  const auto crossings = FrequencySweep(system, term).crossings();
  if (!at_zero.is_resolved || !crossings) return std::nullopt;
  // The highest frequency always brings roots in, and the most often, so all is settled after a few of its turns.
  constexpr int most_turns = 1000;
  std::map<double, AxisCrossing> by_lag;
  for (const AxisCrossing& each : *crossings) {
    const double turns = most_turns * each.frequency / crossings->front().frequency;
    // Roots that leave the axis at a lag of zero were not counted as growing.
    for (int k = each.phase == 0 && each.change < 0 ? 1 : 0; k < turns; ++k)
      by_lag.emplace((each.phase + full_turn * k) / each.frequency, each);
  }
  StableDelays found;
  auto growing = static_cast<int>(at_zero.growing());
  double since = 0;
  for (const auto& [lag, crossing] : by_lag) {
    if (growing == 0 && lag > since) {
      if (found.ranges.empty()) found.period = full_turn / crossing.frequency;
      found.ranges.emplace_back(since, lag);
    }
    if ((growing += crossing.change) < 0) return std::nullopt;
    since = lag;
  }
  if (growing == 0 && !by_lag.empty()) return std::nullopt;
  if (growing == 0) found.ranges.emplace_back(0, Interval::infinity);
  const bool is_inside =
      std::ranges::any_of(found.ranges, [&](Interval range) { return range.contains(system.delayed[term].lag); });
  const auto is_on_axis = [&](std::complex<double> root) { return std::abs(root) <= at_zero.error; };
  const bool agrees = present == Stability::undecided || is_inside == (present == Stability::stable);
  return agrees && (found.ranges.empty() || std::ranges::none_of(at_zero.values, is_on_axis)) ? std::optional(found)
                                                                                              : std::nullopt;
}

}  // namespace rxn
