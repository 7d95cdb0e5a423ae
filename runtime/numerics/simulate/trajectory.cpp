#include "runtime/numerics/simulate/trajectory.hpp"

#include <algorithm>

namespace rxn {
namespace {

/// Under a looser tolerance the steps are too long to interpolate between their ends, so each gets several samples.
constexpr double loosest_with_short_steps = 1e-8;
constexpr int samples_of_a_long_step = 4;

}  // namespace

Interval Trajectory::range(std::size_t column, std::size_t first, std::size_t last) const {
  double low = Interval::infinity, high = -Interval::infinity;
  const double* values = columns[column].data();
  for (std::size_t i = first, end = std::min(last, times.size()); i < end; ++i) {
    if (values[i] < low && std::isfinite(values[i])) low = values[i];
    if (values[i] > high && std::isfinite(values[i])) high = values[i];
  }
  return low <= high ? Interval(low, high) : Interval(0);
}

std::size_t Trajectory::index_at(double time) const { return std::ranges::lower_bound(times, time) - times.begin(); }

Recorder::Recorder(const Kernel& kernel, std::span<const Expr> columns, double longest_gap,
                   const Tolerances& tolerances)
    : tape_(compile_tape(columns)),
      columns_(tape_),
      state_(kernel.size()),
      longest_gap_(longest_gap),
      least_samples_per_step_(tolerances.relative.value_or(0) > loosest_with_short_steps ? samples_of_a_long_step : 1) {
  trajectory.columns.resize(columns.size());
}

void Recorder::on_jump(double time, std::span<const double> state, std::span<const double> parameters) {
  columns_.set_parameters(parameters);
  add(time, state);
}

bool Recorder::on_step(const Step& step) {
  const double length = step.end() - step.begin();
  const int samples = std::max(least_samples_per_step_, static_cast<int>(std::ceil(length / longest_gap_)));
  for (int i = 1; i <= samples; ++i) {
    const double time = i == samples ? step.end() : step.begin() + length * i / samples;
    step.interpolate(time, state_);
    add(time, state_);
  }
  return true;
}

void Recorder::add(double time, std::span<const double> state) {
  // About 8 MB, unless that would leave too few samples to draw.
  constexpr std::size_t most_values = 1'000'000;
  constexpr std::size_t fewest_samples = 256;
  if (trajectory.times.size() > std::max(fewest_samples, most_values / (1 + columns_.size()))) thin();
  columns_.evaluate(time, state);
  trajectory.times.push_back(time);
  for (std::size_t i = 0; i < columns_.size(); ++i) trajectory.columns[i].push_back(columns_[i]);
}

/// Cuts the older half into slices of time, and keeps of each its first sample and each column's extremes.
void Recorder::thin() {
  const std::size_t half = trajectory.times.size() / 2;
  const std::size_t slices = half / 2 / (1 + 2 * columns_.size());
  const double slice = trajectory.times[half] / static_cast<double>(slices);
  std::vector<bool> kept(trajectory.times.size(), true);
  // With too many columns for that, every second sample stays.
  const bool can_slice = slices > 1;
  for (std::size_t i = 0; i < half; ++i) kept[i] = !can_slice && i % 2 == 0;
  for (std::size_t first = 0; first < half && can_slice;) {
    const std::size_t last = std::clamp(trajectory.index_at(trajectory.times[first] + slice), first + 1, half);
    kept[first] = true;
    for (const auto& column : trajectory.columns) {
      const auto [least, greatest] = std::minmax_element(&column[first], &column[last]);
      kept[least - column.data()] = kept[greatest - column.data()] = true;
    }
    first = last;
  }
  const auto compact = [&](std::vector<double>& values) {
    std::size_t count = 0;
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (kept[i]) values[count++] = values[i];
    }
    values.resize(count);
  };
  const std::size_t dense = trajectory.times.size() - half;
  compact(trajectory.times);
  std::ranges::for_each(trajectory.columns, compact);
  trajectory.first_dense = trajectory.times.size() - dense;
}

}  // namespace rxn
