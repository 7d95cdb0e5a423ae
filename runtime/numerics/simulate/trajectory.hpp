#pragma once

#include "runtime/numerics/simulate/run.hpp"

namespace rxn {

/// Columns of a run at the solver's own times, so that no spike falls between samples. A jump has two samples at
/// one time.
struct Trajectory {
  std::vector<double> times;
  std::vector<std::vector<double>> columns;
  /// Before this sample, a long run has been thinned to its turning points and a share of the rest.
  std::size_t first_dense = 0;

  /// The least and greatest finite value of a column, over the samples from `first` up to `last`.
  [[nodiscard]] Interval range(std::size_t column, std::size_t first = 0, std::size_t last = SIZE_MAX) const;
  /// The first sample at or after the time.
  [[nodiscard]] std::size_t index_at(double time) const;
};

/// Builds a trajectory in bounded memory.
class Recorder : public Observer {
 public:
  /// No two samples are further apart than `longest_gap`.
  Recorder(const Kernel& kernel, std::span<const Expr> columns, double longest_gap, const Tolerances& tolerances = {});
  Recorder(const Recorder&) = delete;
  Recorder& operator=(const Recorder&) = delete;

  void on_history(const History& history) override { columns_.set_history(&history); }
  void on_jump(double time, std::span<const double> state, std::span<const double> parameters) override;
  bool on_step(const Step& step) override;

  Trajectory trajectory;

 private:
  void add(double time, std::span<const double> state);
  void thin();

  Tape tape_;
  Evaluator<double> columns_;
  std::vector<double> state_;
  double longest_gap_;
  int least_samples_per_step_;
};

}  // namespace rxn
