#include "runtime/simulate/iterative_solver.hpp"

#include <sunlinsol/sunlinsol_spgmr.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "runtime/simulate/sundials.hpp"

namespace rxn {
namespace {

struct SparseRows {
  SparsePattern pattern;
  std::vector<double> values;

  void clear() {
    pattern.starts.resize(1);
    pattern.indices.clear();
    values.clear();
  }
  void add(std::uint32_t column, double value) {
    pattern.indices.push_back(column);
    values.push_back(value);
  }
  void end_row() { pattern.starts.push_back(values.size()); }
  [[nodiscard]] double dot(std::size_t row, const double* x) const { return pattern.dot(row, values.data(), x); }
};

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

  bool factor(const SparseRows& matrix, double threshold) {
    lower_.clear();
    upper_.clear();
    std::ranges::fill(work_, 0);
    constexpr std::uint32_t word_bits = 64;
    std::vector<std::uint64_t> is_filled(order_.size() / word_bits + 1);
    const auto add = [&](std::uint32_t column, double value) {
      work_[column] += value;
      is_filled[column / word_bits] |= std::uint64_t{1} << (column % word_bits);
    };
    for (std::uint32_t row = 0; row < order_.size(); ++row) {
      for (std::uint32_t i = matrix.pattern.starts[order_[row]]; i < matrix.pattern.starts[order_[row] + 1]; ++i)
        add(rank_[matrix.pattern.indices[i]], matrix.values[i]);
      for (std::uint32_t word = 0; word < is_filled.size(); ++word) {
        while (is_filled[word] != 0) {
          const std::uint32_t column = word * word_bits + std::countr_zero(is_filled[word]);
          is_filled[word] &= is_filled[word] - 1;
          const double value = std::exchange(work_[column], 0);
          if (column == row) inverse_diagonal_[row] = 1 / value;
          if (column == row || std::abs(value) < threshold) continue;
          if (column > row) {
            upper_.add(column, value * inverse_diagonal_[row]);
            continue;
          }
          lower_.add(column, value);
          for (std::uint32_t i = upper_.pattern.starts[column]; i < upper_.pattern.starts[column + 1]; ++i)
            add(upper_.pattern.indices[i], -value * upper_.values[i]);
        }
      }
      lower_.end_row();
      upper_.end_row();
    }
    return std::ranges::all_of(inverse_diagonal_, [](double value) { return std::isfinite(value); });
  }

  void solve(std::span<const double> right_side, std::span<double> solution) {
    for (std::size_t row = 0; row < order_.size(); ++row)
      work_[row] = (right_side[order_[row]] - lower_.dot(row, work_.data())) * inverse_diagonal_[row];
    for (std::size_t row = order_.size(); row-- > 0;)
      solution[order_[row]] = work_[row] -= upper_.dot(row, work_.data());
  }

 private:
  std::vector<std::uint32_t> order_, rank_;
  std::vector<double> work_, inverse_diagonal_;
  SparseRows lower_, upper_;
};

class IterativeSolver final : public LinearSolver {
 public:
  explicit IterativeSolver(const SparsePattern& pattern)
      : pattern_(pattern),
        factors_(pattern),
        context_(sundials::make_context()),
        solution_(sundials::make_vector(pattern.lines(), context_.get())),
        right_side_(sundials::own(N_VClone(solution_.get()))),
        gmres_(sundials::own(SUNLinSol_SPGMR(solution_.get(), SUN_PREC_LEFT, most_iterations, context_.get()))) {
    sundials::check(SUNLinSolSetATimes(gmres_.get(), this, [](void* data, N_Vector x, N_Vector product) {
      const SparseRows& matrix = static_cast<IterativeSolver*>(data)->matrix_;
      for (std::size_t row = 0; row < matrix.pattern.lines(); ++row)
        sundials::values(product)[row] = matrix.dot(row, sundials::values(x).data());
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
    matrix_.clear();
    for (std::uint32_t row = 0; row < pattern_.lines(); ++row) {
      for (std::uint32_t i = pattern_.starts[row]; i < pattern_.starts[row + 1]; ++i) {
        if (std::abs(entries[i]) > negligible || pattern_.indices[i] == row)
          matrix_.add(pattern_.indices[i], entries[i]);
      }
      matrix_.end_row();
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
    if (outcome != SUNLS_SUCCESS) threshold_ /= 4;
    return outcome == SUNLS_SUCCESS;
  }

 private:
  static constexpr int most_iterations = 20;
  // The matrix is scaled by the error weights, so these are shares of the error that a step may make.
  static constexpr double negligible = 1e-4;
  static constexpr double accuracy = 0.01;

  const SparsePattern& pattern_;
  SparseRows matrix_;
  IncompleteLu factors_;
  double threshold_ = 0.05;
  sundials::Owner<SUNContext> context_;
  sundials::Owner<N_Vector> solution_, right_side_;
  sundials::Owner<SUNLinearSolver> gmres_;
};

}  // namespace

std::unique_ptr<LinearSolver> make_iterative_solver(const SparsePattern& pattern) {
  return std::make_unique<IterativeSolver>(pattern);
}

}  // namespace rxn
