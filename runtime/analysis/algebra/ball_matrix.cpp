#include "runtime/analysis/algebra/ball_matrix.hpp"

#include <algorithm>

// These define macros, so they come last.
#include "runtime/analysis/algebra/flint.hpp"

namespace rxn {
namespace {

class ArbMatrix {
 public:
  ArbMatrix(long rows, long columns) { acb_mat_init(flint, rows, columns); }
  explicit ArbMatrix(const BallMatrix& entries) : ArbMatrix(std::ssize(entries), std::ssize(entries[0])) {
    for (long i = 0; i < flint->r; ++i) {
      for (long j = 0; j < flint->c; ++j) acb_set(acb_mat_entry(flint, i, j), entries[i][j].data().flint);
    }
  }
  ArbMatrix(const ArbMatrix&) = delete;
  ArbMatrix& operator=(const ArbMatrix&) = delete;
  ~ArbMatrix() {
    if (!flint_has_failed()) acb_mat_clear(flint);
  }

  acb_mat_t flint;
};

bool is_finite(const BallMatrix& matrix) {
  return std::ranges::all_of(matrix, [](const auto& row) { return std::ranges::all_of(row, &Ball::is_finite); });
}

std::optional<std::vector<Ball>> eigenvalues_of(const BallMatrix& entries, bool with_bounds) {
  if (!is_finite(entries)) return std::nullopt;
  if (entries.size() == 1) return entries[0];
  const long size = std::ssize(entries);
  const long precision = entries[0][0].precision();
  const ArbMatrix matrix(entries);
  ArbMatrix vectors(size, size);
  const BallVector guesses(size);
  const BallVector bounded(size);
  acb_mat_approx_eig_qr(guesses.data(), nullptr, with_bounds ? vectors.flint : nullptr, matrix.flint, nullptr, 0,
                        precision);
  if (with_bounds && acb_mat_eig_multiple(bounded.data(), matrix.flint, guesses.data(), vectors.flint, precision) == 0)
    return std::nullopt;
  std::vector<Ball> values;
  for (long i = 0; i < size; ++i) values.push_back((with_bounds ? bounded : guesses).at(i, precision));
  return values;
}

}  // namespace

std::optional<BallMatrix> approximate_solution(const BallMatrix& matrix, const BallMatrix& right_sides) {
  if (!is_finite(matrix) || !is_finite(right_sides)) return std::nullopt;
  const long precision = matrix[0][0].precision();
  ArbMatrix solution(std::ssize(right_sides), std::ssize(right_sides[0]));
  if (acb_mat_approx_solve(solution.flint, ArbMatrix(matrix).flint, ArbMatrix(right_sides).flint, precision) == 0)
    return std::nullopt;
  BallMatrix result(right_sides.size());
  for (long i = 0; i < solution.flint->r; ++i) {
    for (long j = 0; j < solution.flint->c; ++j) {
      auto data = std::make_shared<Ball::Data>();
      acb_get_mid(data->flint, acb_mat_entry(solution.flint, i, j));
      result[i].emplace_back(std::move(data), precision);
    }
  }
  return result;
}

std::optional<std::vector<Ball>> approximate_eigenvalues(const BallMatrix& matrix) {
  return eigenvalues_of(matrix, false);
}

std::optional<std::vector<Ball>> enclose_eigenvalues(const BallMatrix& matrix) { return eigenvalues_of(matrix, true); }

}  // namespace rxn
