#pragma once

#include "runtime/numerics/scan/scan.hpp"
#include "runtime/numerics/simulate/trajectory.hpp"

namespace rxn {

/// The extremes and the mean over time of each column, and the run's period.
class RunStatistics final : public Observer {
 public:
  RunStatistics(const Kernel& kernel, const Tape& columns, const ScanSettings& settings, double end);

  void on_history(const History& history) override { columns_.set_history(&history); }
  void on_jump(double time, std::span<const double> state, std::span<const double> parameters) override;
  bool on_step(const Step& step) override;

  [[nodiscard]] double value(Measure measure, std::size_t column) const;
  /// It is confirmed by further runs from the same start.
  [[nodiscard]] std::optional<double> period(std::span<const double> parameters, std::span<const double> start,
                                             const Progress& progress) const;

 private:
  const Kernel& kernel_;
  const ScanSettings& settings_;
  double end_;
  Evaluator<double> columns_;
  std::optional<Recorder> recorder_;
  std::size_t steps_ = 0;
  std::vector<double> state_, integrals_;
  std::vector<Interval> ranges_;
  std::vector<std::array<double, 5>> samples_;
};

}  // namespace rxn
