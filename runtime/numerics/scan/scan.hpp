#pragma once

#include "lang/model/values.hpp"
#include "runtime/numerics/simulate/run.hpp"

namespace rxn {

constexpr double most_grid_points = sizeof(std::size_t) < sizeof(std::uint64_t) ? 1e9 : 1e10;

/// A parameter or a starting amount, and the values that it takes.
struct ScanAxis {
  Expr symbol;
  double from, to;
  std::size_t count;
  bool is_logarithmic = false;
  /// If the values were given one by one. `from` and `to` are then the least and the greatest.
  std::vector<double> listed{};

  [[nodiscard]] double operator[](std::size_t step) const;
};

/// What is kept of a column.
enum class Measure : std::uint8_t { final_value, least, greatest, mean };

struct ScanSettings {
  /// The last varies fastest.
  std::vector<ScanAxis> axes{};
  std::vector<Expr> columns{};
  std::vector<Measure> measures{Measure::final_value};
  bool measures_period = false;
  /// The extremes and the mean leave out the time before this.
  double after = 0;
  RunSettings run{};
  /// The end time, if it may depend on the axes. Otherwise that of `run` holds.
  std::optional<Expr> end{};
  unsigned threads = 0;
  /// Counts from 0.
  std::size_t shard = 0, shards = 1;
  /// Only the tests turn it off, to compare.
  bool uses_lanes = true;

  [[nodiscard]] std::size_t points() const;
  /// The axes' values, each measure of each column, the period if it is wanted, and the RunStatus as a number.
  [[nodiscard]] std::size_t row_length() const;
};

/// Is given some consecutive rows on any thread, and gives what is then to be done with them in order on the caller's.
using RowsHandler = std::function<std::function<void()>(std::vector<double> rows)>;

/// The runs that had to give up some accuracy.
struct RelaxedRuns {
  std::size_t count = 0;
  /// Of the first of them: the axes' values, and what it gave up.
  std::vector<double> point{};
  RelaxedTolerance first{};
};

/// A row is what `run` gives at its point, to within the tolerance, and fails where that does or the point's values
/// are not allowed. Its bytes are the same for any threads and shards. The results in a failed row are NaN.
RelaxedRuns scan(const Kernel& kernel, const Values& values, const ScanSettings& settings, const RowsHandler& handle);

}  // namespace rxn
