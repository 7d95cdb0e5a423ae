#include "runtime/simulate/linear_solver.hpp"

#include <klu.h>
#include <sundials/sundials_dense.h>

#include <algorithm>

#include "runtime/simulate/iterative_solver.hpp"

namespace rxn {
namespace {

class DenseLu final : public LinearSolver {
 public:
  explicit DenseLu(const SparsePattern& pattern)
      : pattern_(pattern), size_(static_cast<sunindextype>(pattern.lines())), values_(pattern.lines() * pattern.lines()), pivots_(size_) {
    for (sunindextype column = 0; column < size_; ++column) columns_.push_back(values_.data() + std::ptrdiff_t{column} * size_);
  }

  bool factor(std::span<const double> entries) override {
    std::ranges::fill(values_, 0);
    for (std::size_t row = 0; row < pattern_.lines(); ++row) {
      for (std::size_t i = pattern_.starts[row]; i < pattern_.starts[row + 1]; ++i) columns_[pattern_.indices[i]][row] = entries[i];
    }
    return SUNDlsMat_denseGETRF(columns_.data(), size_, size_, pivots_.data()) == 0;
  }

  bool solve(std::span<double> right_side) override {
    SUNDlsMat_denseGETRS(columns_.data(), size_, pivots_.data(), right_side.data());
    return true;
  }

 private:
  const SparsePattern& pattern_;
  sunindextype size_;
  std::vector<double> values_;
  std::vector<double*> columns_;
  std::vector<sunindextype> pivots_;
};

/// KLU works by columns, so it factors the transpose.
class SparseLu final : public LinearSolver {
 public:
  explicit SparseLu(const SparsePattern& pattern)
      : starts_(pattern.starts.begin(), pattern.starts.end()), indices_(pattern.indices.begin(), pattern.indices.end()) {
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
    const double last_condition = common_.rcond;
    if (numeric_ != nullptr && klu_refactor(starts_.data(), indices_.data(), values, symbolic_, numeric_, &common_) != 0 &&
        klu_rcond(symbolic_, numeric_, &common_) != 0 && common_.rcond > 1e-3 * last_condition) {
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
  constexpr std::size_t largest_dense = 20;
  if (pattern.lines() <= largest_dense) return std::make_unique<DenseLu>(pattern);
  // A network of many links for each species fills in so badly that even ordering it for LU takes long.
  constexpr std::size_t smallest_iterative = 200;
  constexpr std::size_t most_links = 8;
  const bool is_large = pattern.lines() >= smallest_iterative;
  if (is_large && pattern.indices.size() > most_links * pattern.lines()) return make_iterative_solver(pattern);
  auto direct = std::make_unique<SparseLu>(pattern);
  constexpr double most_fill = 5;
  if (is_large && direct->expected_entries() > most_fill * static_cast<double>(pattern.indices.size())) return make_iterative_solver(pattern);
  return direct;
}

}  // namespace rxn
