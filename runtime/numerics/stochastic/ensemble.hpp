#pragma once

#include "runtime/numerics/stochastic/limits.hpp"
#include "runtime/numerics/stochastic/methods.hpp"

namespace rxn {

struct EnsembleSettings {
  std::uint64_t seed = 0;
  std::size_t runs = 1;
  TimeGrid grid{1, 2};
  std::vector<Expr> columns{};
  unsigned threads = 0;
  Progress progress{};
};

/// Of one column at one time, by Welford's and Chan's updates.
struct Moments {
  double count = 0, mean = 0, squares = 0, zeros = 0;

  void add(double value);
  void add(const Moments& other);
  [[nodiscard]] double deviation() const { return std::sqrt(squares / (count - 1)); }
};

struct Ensemble {
  /// By row, then column. After a failure, only the rows that every run so far reached.
  std::vector<std::vector<Moments>> rows;
  /// Empty unless a run failed.
  std::string problem{};
};

/// The memory does not grow with the runs, and the result does not depend on the threads.
Ensemble run_ensemble(const RandomMethod& method, const EnsembleSettings& settings);

struct EnsembleCells {
  /// For each row, the columns of one run after another.
  std::vector<std::vector<double>> rows;
  std::string problem{};
};

/// Keeps every value of every run, unless one fails.
EnsembleCells collect_ensemble(const RandomMethod& method, const EnsembleSettings& settings);

/// Streams the rows of one run. Gives what went wrong, or nothing.
std::string run_once(const RandomMethod& method, const EnsembleSettings& settings, std::size_t number,
                     const RowWriter& write);

}  // namespace rxn
