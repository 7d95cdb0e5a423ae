#include "lang/symbolic/linear_system.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

namespace rxn {
namespace {

/// By Laplace's expansion. Each minor of the first rows is kept under the set of its columns.
Expr determinant_of(const std::vector<std::vector<Expr>>& matrix) {
  std::vector<Expr> minors(std::size_t{1} << matrix.size(), 1);
  for (std::size_t columns = 1; columns < minors.size(); ++columns) {
    const std::vector<Expr>& row = matrix[std::popcount(columns) - 1];
    std::vector<Expr> terms;
    for (std::size_t j = 0; j < row.size(); ++j) {
      const std::size_t bit = std::size_t{1} << j;
      if ((columns & bit) == 0 || row[j].is_zero()) continue;
      terms.push_back(product({std::popcount(columns >> j) % 2 == 1 ? 1 : -1, row[j], minors[columns ^ bit]}));
    }
    minors[columns] = sum(std::move(terms));
  }
  return minors.back();
}

}  // namespace

std::vector<std::vector<std::size_t>> coupled_blocks(const std::vector<std::vector<std::size_t>>& needs) {
  const std::size_t size = needs.size();
  std::vector reaches(size, std::vector<bool>(size));
  std::vector<std::size_t> reached(size);
  for (std::size_t i = 0; i < size; ++i) {
    for (std::vector pending{i}; !pending.empty();) {
      const std::size_t next = pending.back();
      pending.pop_back();
      if (reaches[i][next]) continue;
      reaches[i][next] = true;
      ++reached[i];
      pending.insert(pending.end(), needs[next].begin(), needs[next].end());
    }
  }
  // What is needed reaches less than what needs it.
  std::vector<std::size_t> order(size);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t i) { return reached[i]; });
  std::vector<std::vector<std::size_t>> blocks;
  for (const std::size_t i : order) {
    std::vector<std::size_t> block;
    for (std::size_t j = 0; j < size; ++j) {
      if (reaches[i][j] && reaches[j][i]) block.push_back(j);
    }
    if (block.front() == i) blocks.push_back(std::move(block));
  }
  return blocks;
}

CramerSolution solve_by_cramer(const std::vector<std::vector<Expr>>& matrix, const std::vector<Expr>& right_side) {
  CramerSolution solution{{}, determinant_of(matrix)};
  for (std::size_t j = 0; j < matrix.size(); ++j) {
    std::vector<std::vector<Expr>> changed = matrix;
    for (std::size_t i = 0; i < matrix.size(); ++i) changed[i][j] = right_side[i];
    solution.numerators.push_back(determinant_of(changed));
  }
  return solution;
}

}  // namespace rxn
