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

using RowWriter = std::function<void(double time, std::span<const double> values)>;

/// Runs, and passes on the columns' values at each time of the grid as soon as they are known. A row at the moment
/// of an event shows the state after it.
RunResult sample(const Kernel& kernel, std::span<const double> parameters, std::span<const double> start,
                 const RunSettings& settings, std::size_t rows, std::span<const Expr> columns, const RowWriter& write);

}  // namespace rxn
