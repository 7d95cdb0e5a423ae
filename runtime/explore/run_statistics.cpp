#include "runtime/explore/run_statistics.hpp"

#include <numeric>

#include "runtime/simulate/end_time.hpp"
#include "runtime/simulate/period.hpp"

namespace rxn {

RunStatistics::RunStatistics(const Kernel& kernel, const Tape& columns, const ScanSettings& settings)
    : settings_(settings),
      columns_(columns),
      state_(kernel.size()),
      integrals_(columns_.size()),
      ranges_(columns_.size(), {Interval::infinity, -Interval::infinity}),
      samples_(columns_.size()) {
  if (!settings.measures_period) return;
  std::vector<Expr> driving;
  for (const std::size_t species : driving_species(kernel)) driving.push_back(kernel.model.species[species].symbol);
  recorder_.emplace(kernel, driving, Interval::infinity, settings.run.tolerances);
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
  const double begin = std::max(step.begin(), settings_.after);
  if (begin >= step.end()) return true;
  for (std::size_t k = 0; k <= 4; ++k) {
    const double time = std::lerp(begin, step.end(), static_cast<double>(k) / 4);
    step.interpolate(time, state_);
    columns_.evaluate(time, state_);
    for (std::size_t c = 0; c < samples_.size(); ++c) samples_[c][k] = columns_[c];
  }
  for (std::size_t c = 0; c < samples_.size(); ++c) {
    const auto& y = samples_[c];
    // Boole's rule is exact for the solver's interpolant.
    integrals_[c] += (step.end() - begin) * (7 * (y[0] + y[4]) + 32 * (y[1] + y[3]) + 12 * y[2]) / 90;
    for (const double value : y) ranges_[c] = hull(ranges_[c], value);
    for (std::size_t k = 1; k < 4; ++k) {
      // The top of the parabola through three samples, if it lies among them.
      const double slope = (y[k + 1] - y[k - 1]) / 2;
      const double bend = y[k + 1] - 2 * y[k] + y[k - 1];
      const double top = y[k] - slope * slope / (2 * bend);
      if (std::abs(slope) < std::abs(bend) && top * y[k] > 0) ranges_[c] = hull(ranges_[c], top);
    }
  }
  return true;
}

double RunStatistics::value(Measure measure, std::size_t column) const {
  if (measure == Measure::mean) return integrals_[column] / (settings_.run.end - settings_.after);
  return measure == Measure::least ? ranges_[column].low : ranges_[column].high;
}

std::optional<double> RunStatistics::period() const {
  if (!recorder_) return std::nullopt;
  std::vector<std::size_t> all(recorder_->trajectory.columns.size());
  std::iota(all.begin(), all.end(), 0);
  return measure_period(recorder_->trajectory, all, settings_.run.tolerances);
}

}  // namespace rxn
