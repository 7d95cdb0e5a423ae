#include "runtime/numerics/simulate/iterative_solver.hpp"

#include <sunlinsol/sunlinsol_spgmr.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <ranges>

#include "runtime/numerics/simulate/sundials.hpp"

namespace rxn {
namespace {

struct SparseRows {
  SparsePattern pattern;
  std::vector<double> values;

  [[nodiscard]] double diagonal(std::uint32_t row) const {
    const auto columns = pattern.line(row);
    return values[pattern.starts[row] + (std::ranges::lower_bound(columns, row) - columns.begin())];
  }
};

struct Entry {
  std::uint32_t row, column;
  double value;
};

/// The rows of a factor are short, so one loop over all its entries is quicker than a loop for each row. In order of
/// columns, neighbours seldom wait for each other's result.
std::vector<Entry> by_columns(const std::vector<Entry>& entries, std::size_t size) {
  std::vector<std::uint32_t> next(size + 1);
  for (const Entry& entry : entries) ++next[entry.column + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  std::vector<Entry> sorted(entries.size());
  for (const Entry& entry : entries) sorted[next[entry.column]++] = entry;
  return sorted;
}

/// LU with threshold dropping (Saad's ILUT). Species with few links come first, so that the hubs fill in last.
class IncompleteLu {
 public:
  explicit IncompleteLu(const SparsePattern& pattern)
      : order_(pattern.lines()), rank_(pattern.lines()), work_(pattern.lines()), inverse_diagonal_(pattern.lines()) {
    std::vector<std::size_t> links(pattern.lines());
    for (const std::uint32_t column : pattern.indices) ++links[column];
    std::iota(order_.begin(), order_.end(), 0);
    std::ranges::stable_sort(order_, {}, [&](std::uint32_t i) { return links[i] * pattern.line(i).size(); });
    for (std::uint32_t i = 0; i < order_.size(); ++i) rank_[order_[i]] = i;
  }

  bool factor(const SparseRows& matrix, double least_kept) {
    lower_.clear();
    upper_.clear();
    std::vector<std::uint32_t> upper_starts{0};
    std::ranges::fill(work_, 0);
    constexpr std::uint32_t word_bits = 64;
    std::vector<std::uint64_t> is_filled(order_.size() / word_bits + 1);
    const auto add = [&](std::uint32_t column, double value) {
      work_[column] += value;
      is_filled[column / word_bits] |= std::uint64_t{1} << (column % word_bits);
    };
    for (std::uint32_t row = 0; row < order_.size(); ++row) {
      // Over very long steps every entry is large, and without this the factors would fill in completely.
      constexpr double share_of_diagonal = 1e-4;
      const double threshold = least_kept * std::max(1.0, share_of_diagonal * std::abs(matrix.diagonal(order_[row])));
      // Fill may yet lift an entry that starts this many times below the threshold.
      constexpr double room_for_fill = 4;
      for (std::uint32_t i = matrix.pattern.starts[order_[row]]; i < matrix.pattern.starts[order_[row] + 1]; ++i) {
        const std::uint32_t column = rank_[matrix.pattern.indices[i]];
        if (std::abs(matrix.values[i]) > threshold / room_for_fill || column == row) add(column, matrix.values[i]);
      }
      for (std::uint32_t word = 0; word < is_filled.size(); ++word) {
        while (is_filled[word] != 0) {
          const std::uint32_t column = word * word_bits + std::countr_zero(is_filled[word]);
          is_filled[word] &= is_filled[word] - 1;
          const double value = std::exchange(work_[column], 0);
          if (column == row) inverse_diagonal_[row] = 1 / value;
          if (column == row || std::abs(value) < threshold) continue;
          if (column > row) {
            upper_.push_back({row, column, value * inverse_diagonal_[row]});
            continue;
          }
          lower_.push_back({row, column, value * inverse_diagonal_[column]});
          for (std::uint32_t i = upper_starts[column]; i < upper_starts[column + 1]; ++i)
            add(upper_[i].column, -value * upper_[i].value);
        }
      }
      upper_starts.push_back(upper_.size());
    }
    lower_ = by_columns(lower_, order_.size());
    upper_ = by_columns(upper_, order_.size());
    return std::ranges::all_of(inverse_diagonal_, [](double value) { return std::isfinite(value); });
  }

  void solve(std::span<const double> right_side, std::span<double> solution) {
    double* x = work_.data();
    for (std::size_t row = 0; row < order_.size(); ++row) x[row] = right_side[order_[row]];
    for (const auto [row, column, value] : lower_) x[row] -= value * x[column];
    for (std::size_t row = 0; row < order_.size(); ++row) x[row] *= inverse_diagonal_[row];
    for (const auto [row, column, value] : upper_ | std::views::reverse) x[row] -= value * x[column];
    for (std::size_t row = 0; row < order_.size(); ++row) solution[order_[row]] = x[row];
  }

 private:
  std::vector<std::uint32_t> order_, rank_;
  std::vector<double> work_, inverse_diagonal_;
  /// Each has ones on its diagonal, which are left out.
  std::vector<Entry> lower_, upper_;
};

class IterativeSolver final : public LinearSolver {
 public:
  explicit IterativeSolver(const SparsePattern& pattern)
      : pattern_(pattern),
        matrix_{pattern, std::vector<double>(pattern.indices.size())},
        factors_(pattern),
        context_(sundials::make_context()),
        solution_(sundials::make_vector(pattern.lines(), context_.get())),
        right_side_(sundials::own(N_VClone(solution_.get()))),
        gmres_(sundials::own(SUNLinSol_SPGMR(solution_.get(), SUN_PREC_LEFT, most_iterations, context_.get()))) {
    sundials::check(SUNLinSolSetATimes(gmres_.get(), this, [](void* data, N_Vector x, N_Vector product) {
      const auto& [rows, entries] = static_cast<IterativeSolver*>(data)->matrix_;
      const double* in = sundials::values(x).data();
      const std::span<double> out = sundials::values(product);
      for (std::size_t row = 0; row < out.size(); ++row) out[row] = rows.dot(row, entries.data(), in);
      return 0;
    }));
    sundials::check(SUNLinSolSetPreconditioner(
        gmres_.get(), this, nullptr, [](void* data, N_Vector residual, N_Vector solution, double, int) {
          static_cast<IterativeSolver*>(data)->factors_.solve(sundials::values(residual), sundials::values(solution));
          return 0;
        }));
    sundials::check(SUNLinSolInitialize(gmres_.get()));
  }

  bool factor(std::span<const double> entries) override {
    auto& [kept, values] = matrix_;
    std::uint32_t count = 0;
    for (std::uint32_t row = 0; row < pattern_.lines(); ++row) {
      for (std::uint32_t i = pattern_.starts[row]; i < pattern_.starts[row + 1]; ++i) {
        // Written either way, as a branch here could not be predicted.
        kept.indices[count] = pattern_.indices[i];
        values[count] = entries[i];
        count += static_cast<std::uint32_t>(std::abs(entries[i]) > negligible) |
                 static_cast<std::uint32_t>(pattern_.indices[i] == row);
      }
      kept.starts[row + 1] = count;
    }
    return factors_.factor(matrix_, threshold_);
  }

  bool solve(std::span<double> right_side) override {
    std::ranges::copy(right_side, sundials::values(right_side_.get()).begin());
    N_VConst(0, solution_.get());
    sundials::check(SUNLinSolSetZeroGuess(gmres_.get(), SUNTRUE));
    const int outcome = SUNLinSolSolve(gmres_.get(), nullptr, solution_.get(), right_side_.get(),
                                       accuracy * std::sqrt(static_cast<double>(right_side.size())));
    // A right-hand side that is already small enough still has to move the solution, or errors would pile up.
    if (SUNLinSolNumIters(gmres_.get()) == 0) {
      factors_.solve(sundials::values(right_side_.get()), right_side);
    } else {
      std::ranges::copy(sundials::values(solution_.get()), right_side.begin());
    }
    if (outcome != sundials::solved) threshold_ /= tightening;
    return outcome == sundials::solved;
  }

 private:
  /// If more are needed, a fuller preconditioner is cheaper: its drop threshold then falls by this factor.
  static constexpr int most_iterations = 20;
  static constexpr double tightening = 4;
  // The matrix is scaled by the error weights, so these are shares of the error that a step may make.
  static constexpr double negligible = 1e-4;
  static constexpr double accuracy = 0.01;

  const SparsePattern& pattern_;
  /// Without its negligible entries.
  SparseRows matrix_;
  IncompleteLu factors_;
  /// It starts coarse, beside a diagonal of about 1.
  double threshold_ = 0.15;
  sundials::Owner<SUNContext> context_;
  sundials::Owner<N_Vector> solution_, right_side_;
  sundials::Owner<SUNLinearSolver> gmres_;
};

}  // namespace

std::unique_ptr<LinearSolver> make_iterative_solver(const SparsePattern& pattern) {
  return std::make_unique<IterativeSolver>(pattern);
}

}  // namespace rxn
