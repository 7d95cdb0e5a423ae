#include "runtime/numerics/scan/run_statistics.hpp"

#include "runtime/numerics/simulate/cycle_check.hpp"

namespace rxn {
namespace {

/// Stirling's formula, for values at x = −2, −1, 0, 1 and 2.
double quartic_through(const std::array<double, 5>& y, double x) {
  const double first = (y[3] - y[1]) / 2;
  const double second = y[3] - 2 * y[2] + y[1];
  const double third = (y[4] - y[0]) / 2 - 2 * first;
  const double fourth = y[4] - 2 * y[2] + y[0] - 4 * second;
  return y[2] + x * (first + x * second / 2 + (x * x - 1) * (third / 6 + x * fourth / 24));
}

}  // namespace

RunStatistics::RunStatistics(const Kernel& kernel, const Tape& columns, const ScanSettings& settings, double end)
    : kernel_(kernel),
      settings_(settings),
      end_(end),
      columns_(columns),
      state_(kernel.size()),
      integrals_(columns_.size()),
      ranges_(columns_.size(), {Interval::infinity, -Interval::infinity}),
      samples_(columns_.size()) {
  if (!settings.measures_period) return;
  recorder_.emplace(kernel, repeating_columns(kernel), Interval::infinity, settings.run.tolerances);
}

void RunStatistics::on_jump(double time, std::span<const double> state, std::span<const double> parameters) {
  if (recorder_) recorder_->on_jump(time, state, parameters);
  columns_.set_parameters(parameters);
  columns_.evaluate(time, state);
  for (std::size_t c = 0; c < ranges_.size() && time >= settings_.after; ++c)
    ranges_[c] = hull(ranges_[c], columns_[c]);
}

bool RunStatistics::on_step(const Step& step) {
  if (recorder_) recorder_->on_step(step);
  ++steps_;
  const double begin = std::max(step.begin(), settings_.after);
  if (begin >= step.end()) return true;
  for (std::size_t k = 0; k <= 4; ++k) {
    const double time = std::lerp(begin, step.end(), static_cast<double>(k) / 4);
    step.interpolate(time, state_);
    columns_.evaluate(time, state_, step.uncertainty());
    for (std::size_t c = 0; c < samples_.size(); ++c) samples_[c][k] = columns_[c];
  }
  for (std::size_t c = 0; c < samples_.size(); ++c) {
    const auto& y = samples_[c];
    // Boole's rule is exact for the solver's interpolant.
    integrals_[c] += (step.end() - begin) * (7 * (y[0] + y[4]) + 32 * (y[1] + y[3]) + 12 * y[2]) / 90;
    for (const double value : y) ranges_[c] = hull(ranges_[c], value);
    for (std::size_t k = 1; k < 4; ++k) {
      // The parabola through three samples places a top that lies among them, and all five give its height.
      const double slope = (y[k + 1] - y[k - 1]) / 2;
      const double bend = y[k + 1] - 2 * y[k] + y[k - 1];
      if (!(std::abs(slope) < std::abs(bend))) continue;
      const double top = quartic_through(y, static_cast<double>(k) - 2 - slope / bend);
      if (top * y[k] > 0) ranges_[c] = hull(ranges_[c], top);
    }
  }
  return true;
}

double RunStatistics::value(Measure measure, std::size_t column) const {
  if (measure == Measure::mean) return integrals_[column] / (end_ - settings_.after);
  // The hull of a value that is undefined is everything.
  if (ranges_[column].contains(Interval::whole())) return std::nan("");
  return measure == Measure::least ? ranges_[column].low : ranges_[column].high;
}

std::optional<double> RunStatistics::period(std::span<const double> parameters, std::span<const double> start,
                                            const Progress& progress) const {
  const Tolerances& tolerances = settings_.run.tolerances;
  const auto seen = recorder_ ? find_recurrence(recorder_->trajectory, tolerances) : std::nullopt;
  if (!seen) return std::nullopt;
  const CycleCheck cycle = confirm_cycle(
      kernel_, parameters, start, repeating_columns(kernel_),
      {.recurrence = *seen, .tolerances = tolerances, .steps = steps_, .stepping = settings_.run.stepping}, progress);
  return cycle.outcome == CycleCheck::Outcome::confirmed ? std::optional(cycle.period) : std::nullopt;
}

}  // namespace rxn
