#pragma once

#include "runtime/numerics/simulate/run.hpp"

namespace rxn {

/// Evenly spaced times from 0 to `end`, both included.
struct TimeGrid {
  double end;
  std::size_t count;

  [[nodiscard]] double operator[](std::size_t i) const {
    return i + 1 == count ? end : end * static_cast<double>(i) / static_cast<double>(count - 1);
  }
};

/// Takes a run's state at some rising times. At the moment of an event, that is the state after it.
class TimeSampler : public Observer {
 public:
  /// With sensitivities, they follow the state in what `take` is given.
  TimeSampler(std::size_t species, Sensitivities* sensitivities);

  bool on_step(const Step& step) override;
  /// Takes those at the very end of the run.
  void finish(const RunResult& result);

 protected:
  /// Infinite after the last.
  [[nodiscard]] virtual double next_time() const = 0;
  /// Must move on to the next time.
  virtual void take(double time, std::span<const double> extended, std::span<const double> uncertainty) = 0;

 private:
  const Sensitivities* followed_;
  std::vector<double> extended_;
};

using RowWriter = std::function<void(double time, std::span<const double> values)>;

/// Runs, and passes on the columns' values at each time of the grid as soon as they are known.
RunResult sample(const Kernel& kernel, std::span<const double> parameters, std::span<const double> start,
                 const RunSettings& settings, std::size_t rows, std::span<const Expr> columns, const RowWriter& write);

}  // namespace rxn
