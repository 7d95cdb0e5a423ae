#include "runtime/numerics/simulate/linear_solver.hpp"

#include <klu.h>

#include <algorithm>
#include <numeric>

#include "runtime/numerics/simulate/iterative_solver.hpp"

namespace rxn {
namespace {

/// Gaussian elimination by rows with partial pivoting. SUNDIALS has one, but Debian builds it without optimisation.
class DenseLu final : public LinearSolver {
 public:
  explicit DenseLu(const SparsePattern& pattern)
      : pattern_(pattern), size_(pattern.lines()), values_(size_ * size_), pivots_(size_) {}

  bool factor(std::span<const double> entries) override {
    std::ranges::fill(values_, 0);
    for (std::size_t i = 0; i < size_; ++i) {
      for (std::size_t k = pattern_.starts[i]; k < pattern_.starts[i + 1]; ++k)
        row(i)[pattern_.indices[k]] = entries[k];
    }
    for (std::size_t k = 0; k < size_; ++k) {
      pivots_[k] = k;
      for (std::size_t i = k + 1; i < size_; ++i)
        pivots_[k] = std::abs(row(i)[k]) > std::abs(row(pivots_[k])[k]) ? i : pivots_[k];
      if (pivots_[k] != k) std::ranges::swap_ranges(row(k), row(pivots_[k]));
      if (row(k)[k] == 0) return false;
      for (std::size_t i = k + 1; i < size_; ++i) {
        const double multiple = row(i)[k] /= row(k)[k];
        for (std::size_t j = k + 1; j < size_ && multiple != 0; ++j) row(i)[j] -= multiple * row(k)[j];
      }
    }
    return true;
  }

  bool solve(std::span<double> x) override {
    for (std::size_t i = 0; i < size_; ++i) {
      std::swap(x[i], x[pivots_[i]]);
      x[i] -= std::inner_product(x.data(), x.data() + i, row(i).data(), 0.0);
    }
    for (std::size_t i = size_; i-- > 0;)
      x[i] = (x[i] - std::inner_product(x.data() + i + 1, x.data() + size_, row(i).data() + i + 1, 0.0)) / row(i)[i];
    return true;
  }

 private:
  std::span<double> row(std::size_t i) { return std::span(values_).subspan(i * size_, size_); }

  const SparsePattern& pattern_;
  std::size_t size_;
  std::vector<double> values_;
  std::vector<std::size_t> pivots_;
};

/// KLU, from SuiteSparse, works by columns, so it factors the transpose.
class SparseLu final : public LinearSolver {
 public:
  explicit SparseLu(const SparsePattern& pattern)
      : starts_(pattern.starts.begin(), pattern.starts.end()),
        indices_(pattern.indices.begin(), pattern.indices.end()) {
    klu_defaults(&common_);
    symbolic_ = klu_analyze(size(), starts_.data(), indices_.data(), &common_);
    if (symbolic_ == nullptr) throw std::bad_alloc();
  }
  SparseLu(const SparseLu&) = delete;
  SparseLu& operator=(const SparseLu&) = delete;
  ~SparseLu() override {
    klu_free_numeric(&numeric_, &common_);
    klu_free_symbolic(&symbolic_, &common_);
  }

  [[nodiscard]] double expected_entries() const { return symbolic_->lnz + symbolic_->unz; }

  bool factor(std::span<const double> entries) override {
    auto* values = const_cast<double*>(entries.data());  // KLU only reads them.
    // The last pivots are much quicker to reuse, and serve unless they have become tiny.
    constexpr double least_condition_share = 1e-3;
    const double last_condition = common_.rcond;
    if (numeric_ != nullptr &&
        klu_refactor(starts_.data(), indices_.data(), values, symbolic_, numeric_, &common_) != 0 &&
        klu_rcond(symbolic_, numeric_, &common_) != 0 && common_.rcond > least_condition_share * last_condition) {
      common_.rcond = last_condition;
      return true;
    }
    klu_free_numeric(&numeric_, &common_);
    numeric_ = klu_factor(starts_.data(), indices_.data(), values, symbolic_, &common_);
    if (common_.status == KLU_OUT_OF_MEMORY) throw std::bad_alloc();
    return numeric_ != nullptr && klu_rcond(symbolic_, numeric_, &common_) != 0;
  }

  bool solve(std::span<double> right_side) override {
    return klu_tsolve(symbolic_, numeric_, size(), 1, right_side.data(), &common_) != 0;
  }

 private:
  [[nodiscard]] int size() const { return static_cast<int>(starts_.size()) - 1; }

  std::vector<int> starts_, indices_;
  klu_common common_{};
  klu_symbolic* symbolic_ = nullptr;
  klu_numeric* numeric_ = nullptr;
};

}  // namespace

std::unique_ptr<LinearSolver> make_linear_solver(const SparsePattern& pattern) {
  // Up to here, the bookkeeping of a sparse LU costs more than the zeros do.
  constexpr std::size_t largest_dense = 20;
  if (pattern.lines() <= largest_dense) return std::make_unique<DenseLu>(pattern);
  // A network of many links for each species fills in so badly that even ordering it for LU takes long.
  constexpr std::size_t smallest_iterative = 200;
  constexpr std::size_t most_links = 8;
  const bool is_large = pattern.lines() >= smallest_iterative;
  if (is_large && pattern.indices.size() > most_links * pattern.lines()) return make_iterative_solver(pattern);
  auto direct = std::make_unique<SparseLu>(pattern);
  // With factors this many times as full as the matrix, a few iterations cost less.
  constexpr double most_fill = 5;
  if (is_large && direct->expected_entries() > most_fill * static_cast<double>(pattern.indices.size()))
    return make_iterative_solver(pattern);
  return direct;
}

}  // namespace rxn
