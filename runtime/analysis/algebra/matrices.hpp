#pragma once

#include <algorithm>
#include <vector>

#include "lang/symbolic/rational.hpp"

namespace rxn {

template <class Entry>
using Matrix = std::vector<std::vector<Entry>>;

/// The diagonal blocks of the matrix in block triangular form. Its eigenvalues are those of the blocks together.
template <class Entry>
std::vector<Matrix<Entry>> diagonal_blocks(const Matrix<Entry>& matrix) {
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
  std::vector<Matrix<Entry>> blocks;
  for (std::size_t first = 0; first < size; ++first) {
    std::vector<std::size_t> members;
    for (std::size_t i = 0; i < size; ++i) {
      if (reaches[first][i] && reaches[i][first]) members.push_back(i);
    }
    if (members.front() != first) continue;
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

template <class Entry, class Convert>
auto map_entries(const Matrix<Entry>& matrix, Convert convert) {
  Matrix<decltype(convert(matrix[0][0]))> result;
  for (const auto& row : matrix) {
    auto& converted = result.emplace_back();
    for (const Entry& entry : row) converted.push_back(convert(entry));
  }
  return result;
}

}  // namespace rxn
