#pragma once

#include <algorithm>
#include <vector>

#include "lang/symbolic/rational.hpp"

namespace rxn {

template <class Entry>
using Matrix = std::vector<std::vector<Entry>>;

/// The sets of indices that all lead to each other through entries that are not zero.
template <class Entry>
Matrix<std::size_t> strong_components(const Matrix<Entry>& matrix) {
  const std::size_t size = matrix.size();
  Matrix<char> reaches(size, std::vector<char>(size));
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t j = 0; j < size; ++j) reaches[i][j] = i == j || !matrix[i][j].is_zero();
  }
  for (std::size_t via = 0; via < size; ++via) {
    for (auto& row : reaches) {
      if (row[via]) std::ranges::transform(row, reaches[via], row.begin(), std::logical_or());
    }
  }
  Matrix<std::size_t> components;
  for (std::size_t first = 0; first < size; ++first) {
    std::vector<std::size_t> members;
    for (std::size_t i = 0; i < size; ++i) {
      if (reaches[first][i] && reaches[i][first]) members.push_back(i);
    }
    if (members.front() == first) components.push_back(std::move(members));
  }
  return components;
}

/// The diagonal blocks of the matrix in block triangular form. Its eigenvalues are those of the blocks together.
template <class Entry>
std::vector<Matrix<Entry>> diagonal_blocks(const Matrix<Entry>& matrix) {
  std::vector<Matrix<Entry>> blocks;
  for (const std::vector<std::size_t>& members : strong_components(matrix)) {
    Matrix<Entry>& block = blocks.emplace_back();
    for (const std::size_t i : members) {
      auto& row = block.emplace_back();
      for (const std::size_t j : members) row.push_back(matrix[i][j]);
    }
  }
  return blocks;
}

/// det(λ·I − matrix), with the constant term first (Faddeev and LeVerrier). `number` makes an entry from a Rational.
template <class Entry, class Convert>
std::vector<Entry> characteristic_polynomial(const Matrix<Entry>& matrix, Convert number) {
  const std::size_t size = matrix.size();
  const Entry zero = number(0);
  std::vector<Entry> coefficients(size + 1, number(1));
  Matrix<Entry> current = matrix;
  for (std::size_t step = 1; step <= size; ++step) {
    Entry trace = zero;
    for (std::size_t i = 0; i < size; ++i) trace = trace + current[i][i];
    coefficients[size - step] = trace * number(Rational(-1, static_cast<long>(step)));
    if (step == size) break;
    for (std::size_t i = 0; i < size; ++i) current[i][i] = current[i][i] + coefficients[size - step];
    Matrix<Entry> next(size, std::vector<Entry>(size, zero));
    for (std::size_t i = 0; i < size; ++i) {
      for (std::size_t k = 0; k < size; ++k) {
        for (std::size_t j = 0; j < size && !matrix[i][k].is_zero(); ++j) {
          if (step + 1 < size || i == j) next[i][j] = next[i][j] + matrix[i][k] * current[k][j];
        }
      }
    }
    current = std::move(next);
  }
  return coefficients;
}

/// row −= factor·source
template <class Entry>
void subtract_multiple_of_row(std::vector<Entry>& row, const Entry& factor, const std::vector<Entry>& source) {
  for (std::size_t j = 0; j < row.size() && !factor.is_zero(); ++j) {
    if (!source[j].is_zero()) row[j] = row[j] - factor * source[j];
  }
}

/// Of exact elimination without swapping rows, up to the first that is zero. Their products are the leading minors.
template <class Entry>
std::vector<Entry> leading_pivots(Matrix<Entry> matrix) {
  std::vector<Entry> pivots;
  for (std::size_t k = 0; k < matrix.size() && !matrix[k][k].is_zero(); ++k) {
    pivots.push_back(matrix[k][k]);
    for (std::size_t i = k + 1; i < matrix.size(); ++i)
      subtract_multiple_of_row(matrix[i], matrix[i][k] / matrix[k][k], matrix[k]);
  }
  return pivots;
}

/// By exact elimination. The matrix must not be empty.
template <class Entry>
Entry determinant(Matrix<Entry> matrix) {
  const auto pivot = std::ranges::find_if(matrix, [](const auto& row) { return !row[0].is_zero(); });
  if (pivot == matrix.end() || matrix.size() == 1) return matrix[0][0];
  // NOLINTNEXTLINE(performance-unnecessary-copy-initialization): the rows change below
  const std::vector<Entry> top = *pivot;
  const Entry factor = (pivot - matrix.begin()) % 2 == 0 ? top[0] : -top[0];
  matrix.erase(pivot);
  for (std::vector<Entry>& row : matrix) {
    subtract_multiple_of_row(row, row[0] / top[0], top);
    row.erase(row.begin());
  }
  return factor * determinant(std::move(matrix));
}

/// What must all be positive for the roots of a monic polynomial of degree up to 4 to have negative real parts (Routh
/// and Hurwitz). The last is zero where a pair crosses the imaginary axis.
template <class Entry>
std::vector<Entry> hurwitz_terms(const std::vector<Entry>& a) {
  switch (a.size() - 1) {
    case 0: return {};
    case 1: return {a[0]};
    case 2: return {a[0], a[1]};
    case 3: return {a[0], a[2], a[2] * a[1] - a[0]};
    default: return {a[0], a[3], a[3] * a[2] - a[1], (a[3] * a[2] - a[1]) * a[1] - a[3] * a[3] * a[0]};
  }
}
constexpr std::size_t highest_hurwitz_degree = 4;

template <class Entry, class Convert>
auto map_entries(const Matrix<Entry>& matrix, const Convert& convert) {
  Matrix<decltype(convert(matrix[0][0]))> result;
  for (const auto& row : matrix) {
    auto& converted = result.emplace_back();
    for (const Entry& entry : row) converted.push_back(convert(entry));
  }
  return result;
}

}  // namespace rxn
