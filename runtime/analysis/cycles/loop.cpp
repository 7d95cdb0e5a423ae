#include "runtime/analysis/cycles/loop.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace rxn {
namespace {

constexpr double fewest_intervals = 12;
constexpr double most_intervals = 3000;

/// With 0 first.
std::vector<double> running_sums(std::span<const double> parts) {
  std::vector<double> sums{0};
  std::partial_sum(parts.begin(), parts.end(), std::back_inserter(sums));
  return sums;
}

std::size_t interval_holding(const std::vector<double>& ends, double place) {
  return std::upper_bound(ends.begin() + 1, ends.end() - 1, place) - ends.begin() - 1;
}

double length_in(std::span<const double> vector, std::span<const double> units) {
  double length = 0;
  for (std::size_t i = 0; i < vector.size(); ++i) length = std::max(length, std::abs(vector[i]) / units[i]);
  return length;
}

}  // namespace

void LoopChange::scale(double factor) {
  for (double& value : values) value *= factor;
  for (double& stretch : stretches) stretch *= factor;
  parameter *= factor;
}

Loop Loop::along(const Curve& curve, std::vector<double> durations, std::vector<double> shift, double parameter) {
  Loop loop{{}, std::move(durations), std::move(shift), parameter};
  loop.values.resize(loop.offset(loop.intervals()));
  double time = 0;
  for (std::size_t k = 0; k < loop.intervals(); time += loop.durations[k++]) {
    for (std::size_t j = 0; j < nodes; ++j)
      curve(time + Scheme::gauss().nodes[j] * loop.durations[k], &loop.values[loop.offset(k, j)]);
  }
  return loop;
}

double Loop::period() const { return std::accumulate(durations.begin(), durations.end(), 0.0); }

void Loop::combine(std::span<const double> field, std::size_t interval, const Scheme::Weights& weights,
                   double* out) const {
  const std::size_t n = size();
  const double* first = &field[offset(interval)];
  for (std::size_t i = 0; i < n; ++i) {
    double total = 0;
    for (std::size_t j = 0; j < nodes; ++j) total += weights[j] * first[j * n + i];
    out[i] = total;
  }
}

Loop::Curve Loop::curve_of(const std::vector<double>& field) const {
  return [this, &field, ends = running_sums(durations)](double time, double* point) {
    const double turns = std::floor(time / ends.back());
    time -= turns * ends.back();
    const std::size_t k = interval_holding(ends, time);
    combine(field, k, Scheme::gauss().value_at((time - ends[k]) / durations[k]), point);
    for (std::size_t i = 0; i < size() && &field == &values; ++i) point[i] += turns * shift[i];
  };
}

std::vector<double> Loop::velocities() const {
  std::vector<double> result(values.size());
  for (std::size_t k = 0; k < intervals(); ++k) {
    for (std::size_t j = 0; j < nodes; ++j) combine(values, k, Scheme::gauss().slopes[j], &result[offset(k, j)]);
    for (std::size_t entry = offset(k); entry < offset(k + 1); ++entry) result[entry] /= durations[k];
  }
  return result;
}

std::vector<Interval> Loop::ranges() const {
  std::vector<Interval> result(values.begin(), values.begin() + std::ssize(shift));
  for (std::size_t node = 0; node < values.size(); node += size()) {
    for (std::size_t i = 0; i < size(); ++i)
      result[i] = {std::min(result[i].low, values[node + i]), std::max(result[i].high, values[node + i])};
  }
  return result;
}

Loop Loop::moved(const LoopChange& change, double step) const {
  Loop result = *this;
  for (std::size_t entry = 0; entry < values.size(); ++entry) result.values[entry] += step * change.values[entry];
  for (std::size_t k = 0; k < intervals(); ++k) result.durations[k] *= std::exp(step * change.stretches[k]);
  result.parameter += step * change.parameter;
  return result;
}

Loop Loop::doubled() const {
  Loop result = *this;
  result.durations.insert(result.durations.end(), durations.begin(), durations.end());
  for (std::size_t entry = 0; entry < values.size(); ++entry)
    result.values.push_back(values[entry] + shift[entry % size()]);
  for (double& gain : result.shift) gain *= 2;
  return result;
}

Loop Loop::part(std::size_t parts) const {
  const double length = period() / static_cast<double>(parts);
  const std::vector<double> ends = running_sums(durations);
  // The last interval is at least half as long as it was.
  std::size_t last = interval_holding(ends, length);
  if (last > 0 && length - ends[last] < durations[last] / 2) --last;
  std::vector<double> kept(durations.begin(), durations.begin() + static_cast<std::ptrdiff_t>(last));
  kept.push_back(length - ends[last]);
  // A straight loop, as of phases that are locked, has so few intervals that a part might be left with one.
  if (static_cast<double>(kept.size()) < fewest_intervals / 3)
    kept.assign(static_cast<std::size_t>(fewest_intervals), length / fewest_intervals);
  std::vector<double> gains = shift;
  for (double& gain : gains) gain /= static_cast<double>(parts);
  return along(curve(), std::move(kept), std::move(gains), parameter);
}

double Loop::gap_after_part(std::size_t parts, std::span<const double> units) const {
  const Curve at = curve();
  std::vector<double> later(size());
  double time = period() / static_cast<double>(parts);
  double gap = 0;
  for (std::size_t k = 0; k < intervals(); time += durations[k++]) {
    at(time, later.data());
    for (std::size_t i = 0; i < size(); ++i) later[i] -= values[offset(k) + i] + shift[i] / static_cast<double>(parts);
    gap = std::max(gap, length_in(later, units));
  }
  return gap;
}

std::vector<double> intervals_needed(const Loop& loop, std::span<const double> units, double tolerance,
                                     std::span<const double> least) {
  const Scheme& scheme = Scheme::gauss();
  const std::size_t n = loop.size();
  const std::size_t count = loop.intervals();
  const double period = loop.period();
  // The fourth derivatives, in shares of the period so that nothing overflows.
  std::vector<double> fourth(count * n);
  for (std::size_t k = 0; k < count; ++k) {
    loop.combine(loop.values, k, scheme.leading, &fourth[k * n]);
    const double squared = period / loop.durations[k] * period / loop.durations[k];
    for (std::size_t i = 0; i < n; ++i) fourth[k * n + i] *= 24 * squared * squared;
  }
  std::vector<double> density(count);
  std::vector<double> jump(n);
  std::vector<double> leaving(n);
  for (std::size_t k = 0; k < count; ++k) {
    const std::size_t next = (k + 1) % count;
    for (std::size_t i = 0; i < n; ++i) jump[i] = fourth[next * n + i] - fourth[k * n + i];
    const double fifth = length_in(jump, units) * 2 * period / (loop.durations[k] + loop.durations[next]);
    constexpr double error_constant = 2.4e-5;
    const double half = std::pow(error_constant * fifth / tolerance, 0.2) / 2;
    density[k] += half;
    density[next] += half;
  }
  for (std::size_t k = 0; k < count; ++k) {
    // Beside a saddle every error is small, but the time that is spent there rests on the relative ones.
    constexpr double standstill = 1e-9, per_e_fold = 0.7;
    loop.combine(loop.values, k, scheme.slopes[1], jump.data());
    loop.combine(loop.values, k, scheme.slopes[scheme.stages], leaving.data());
    const double e_folds =
        std::abs(std::log((length_in(jump, units) + standstill) / (length_in(leaving, units) + standstill)));
    density[k] =
        std::max({density[k], std::max(per_e_fold * e_folds, least.empty() ? 0 : least[k]) * period / loop.durations[k],
                  fewest_intervals / 2});
  }
  // No interval may be much longer than its neighbours.
  constexpr double growth = 0.7;
  const auto limit = [&](std::size_t k, std::size_t beside) {
    const double distance = (loop.durations[k] + loop.durations[beside]) / 2 / period;
    density[k] = std::max(density[k], 1 / (1 / density[beside] + growth * distance));
  };
  for (std::size_t k = 1; k < 2 * count; ++k) limit(k % count, (k - 1) % count);
  for (std::size_t k = 2 * count; k-- > 1;) limit((k - 1) % count, k % count);
  for (std::size_t k = 0; k < count; ++k) density[k] *= loop.durations[k] / period;
  return density;
}

Loop remeshed(const Loop& loop, std::span<const double> needed, LoopChange* change) {
  const std::vector<double> sums = running_sums(needed);
  const std::vector<double> ends = running_sums(loop.durations);
  if (!std::isfinite(sums.back())) return loop;
  const double count = std::clamp(std::ceil(sums.back()), fewest_intervals, most_intervals);
  std::vector<double> durations;
  std::vector<double> stretches;
  for (double time = 0; static_cast<double>(durations.size()) < count;) {
    const double place = sums.back() * static_cast<double>(durations.size() + 1) / count;
    const std::size_t k = interval_holding(sums, place);
    durations.push_back(ends[k] + loop.durations[k] * (place - sums[k]) / needed[k] - time);
    if (change != nullptr) stretches.push_back(change->stretches[interval_holding(ends, time + durations.back() / 2)]);
    time += durations.back();
  }
  if (change != nullptr) {
    change->values = Loop::along(loop.curve_of(change->values), durations, loop.shift, 0).values;
    change->stretches = std::move(stretches);
  }
  return Loop::along(loop.curve(), std::move(durations), loop.shift, loop.parameter);
}

}  // namespace rxn
