#include "runtime/analysis/cycles/scheme.hpp"

#include <algorithm>
#include <cmath>

namespace rxn {

Scheme::Scheme(std::span<const double> stage_nodes) : stages(stage_nodes.size()) {
  std::ranges::copy(stage_nodes, nodes.begin() + 1);
  for (std::size_t j = 0; j <= stages; ++j) {
    leading[j] = 1;
    for (std::size_t l = 0; l <= stages; ++l) leading[j] /= l == j ? 1 : nodes[j] - nodes[l];
  }
  for (std::size_t j = 0; j <= stages; ++j) slopes[j] = slope_at(nodes[j]);
  end = value_at(1);
}

const Scheme& Scheme::gauss() {
  static const Scheme scheme(
      std::array{0.06943184420297371239, 0.33000947820757186760, 0.66999052179242813240, 0.93056815579702628761});
  return scheme;
}

const Scheme& Scheme::radau(std::size_t stages) {
  static const Scheme three(std::array{0.15505102572168219018, 0.64494897427831780982, 1.0});
  static const Scheme four(std::array{0.08858795951270394740, 0.40946686444073471086, 0.78765946176084705603, 1.0});
  return stages == three.stages ? three : four;
}

Scheme::Weights Scheme::value_at(double share) const {
  Weights weights = leading;
  for (std::size_t j = 0; j <= stages; ++j) {
    for (std::size_t l = 0; l <= stages; ++l) weights[j] *= l == j ? 1 : share - nodes[l];
  }
  return weights;
}

Scheme::Weights Scheme::slope_at(double share) const {
  Weights weights{};
  for (std::size_t j = 0; j <= stages; ++j) {
    double product = leading[j];
    for (std::size_t l = 0; l <= stages; ++l) {
      if (l == j) continue;
      weights[j] = weights[j] * (share - nodes[l]) + product;
      product *= share - nodes[l];
    }
  }
  return weights;
}

namespace {

/// row −= factor·source, two entries at a time so that the compiler can use one vector for both.
inline void subtract_multiple(double* __restrict row, double factor, const double* __restrict source,
                              std::size_t count) {
  std::size_t j = 0;
  for (; j + 1 < count; j += 2) {
    row[j] -= factor * source[j];
    row[j + 1] -= factor * source[j + 1];
  }
  if (j < count) row[j] -= factor * source[j];
}

}  // namespace

void solve_in_place(double* rows, std::size_t size, std::size_t width) {
  for (std::size_t k = 0; k < size; ++k) {
    double* top = rows + k * width;
    double* pivot = top;
    for (double* row = top + width; row < rows + size * width; row += width) {
      if (std::abs(row[k]) > std::abs(pivot[k])) pivot = row;
    }
    if (pivot != top) std::swap_ranges(top + k, top + width, pivot + k);
    const double inverse = 1 / top[k];
    for (std::size_t j = k + 1; j < width; ++j) top[j] *= inverse;
    for (double* row = top + width; row < rows + size * width; row += width) {
      if (row[k] != 0) subtract_multiple(row + k + 1, row[k], top + k + 1, width - k - 1);
    }
  }
  for (std::size_t k = size; k-- > 1;) {
    const double* solved = rows + k * width;
    for (double* row = rows; row < solved; row += width)
      subtract_multiple(row + size, row[k], solved + size, width - size);
  }
}

Propagator::Propagator(std::size_t size, std::size_t stages, std::size_t vectors)
    : scheme_(Scheme::radau(stages)),
      size_(size),
      vectors_(vectors),
      width_(stages * size + vectors),
      rows_(stages * size * width_) {}

double Propagator::cost() const {
  const auto rows = static_cast<double>(scheme_.stages * size_);
  return 10 + rows * rows * (static_cast<double>(width_) + 12) / 50;
}

void Propagator::fill(std::size_t stage, double step, const double* jacobian, std::span<const double> frame) {
  const Scheme::Weights& slope = scheme_.slopes[stage + 1];
  for (std::size_t i = 0; i < size_; ++i) {
    double* row = &rows_[(stage * size_ + i) * width_];
    std::fill_n(row, width_, 0);
    for (std::size_t l = 0; l < scheme_.stages; ++l) row[l * size_ + i] = slope[l + 1];
    for (std::size_t j = 0; j < size_; ++j) row[stage * size_ + j] -= step * jacobian[i * size_ + j];
    for (std::size_t v = 0; v < vectors_; ++v) row[width_ - vectors_ + v] = -slope[0] * frame[i * vectors_ + v];
  }
}

void Propagator::finish(std::span<double> frame) {
  const std::size_t rows = scheme_.stages * size_;
  solve_in_place(rows_.data(), rows, width_);
  for (std::size_t i = 0; i < size_; ++i)
    std::copy_n(&rows_[(rows - size_ + i) * width_ + rows], vectors_, &frame[i * vectors_]);
}

void orthonormalise(std::span<double> frame, std::size_t columns, std::span<double> triangle) {
  const auto inner = [&](std::size_t a, std::size_t b) {
    double total = 0;
    for (std::size_t row = 0; row < frame.size(); row += columns) total += frame[row + a] * frame[row + b];
    return total;
  };
  std::ranges::fill(triangle, 0);
  for (std::size_t j = 0; j < columns; ++j) {
    // The second pass restores what cancellation took from the first.
    for (int pass = 0; pass < 2; ++pass) {
      for (std::size_t earlier = 0; earlier < j; ++earlier) {
        const double share = inner(earlier, j);
        triangle[earlier * columns + j] += share;
        for (std::size_t row = 0; row < frame.size(); row += columns) frame[row + j] -= share * frame[row + earlier];
      }
    }
    const double length = triangle[j * columns + j] = std::sqrt(inner(j, j));
    for (std::size_t row = 0; row < frame.size(); row += columns) frame[row + j] /= length;
  }
}

}  // namespace rxn
