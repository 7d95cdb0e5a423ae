#include "runtime/numerics/simulate/newton_matrix.hpp"

#include <algorithm>

namespace rxn {

NewtonMatrix::NewtonMatrix(const Problem& problem, std::unique_ptr<LinearSolver> solver)
    : problem_(problem),
      pattern_(problem.rates.kernel().jacobian().pattern),
      solver_(std::move(solver)),
      jacobian_(pattern_.indices.size()),
      entries_(jacobian_.size()),
      units_(pattern_.lines()) {}

void NewtonMatrix::update_jacobian(double time, std::span<const double> state) {
  problem_.rates.evaluate_jacobian(time, state, jacobian_);
  for (std::size_t row = 0; row < pattern_.lines(); ++row) {
    for (std::size_t i = pattern_.starts[row]; i < pattern_.starts[row + 1]; ++i) {
      if (problem_.absent[row] || problem_.absent[pattern_.indices[i]]) jacobian_[i] = 0;
    }
  }
}

bool NewtonMatrix::factor(double gamma, std::span<const double> state) {
  // The ratio of two units must not overflow.
  constexpr double least_unit = 1e-120, greatest_unit = 1e120;
  for (std::size_t i = 0; i < units_.size(); ++i)
    units_[i] = std::clamp(problem_.scale.unit_in_mean(i, std::abs(state[i])), least_unit, greatest_unit);
  for (std::size_t row = 0; row < pattern_.lines(); ++row) {
    const double scale = -gamma / units_[row];
    for (std::size_t i = pattern_.starts[row]; i < pattern_.starts[row + 1]; ++i) {
      const std::size_t column = pattern_.indices[i];
      entries_[i] = column == row ? 1 - gamma * jacobian_[i] : scale * units_[column] * jacobian_[i];
    }
  }
  return solver_->factor(entries_);
}

bool NewtonMatrix::solve(std::span<double> right_side) {
  for (std::size_t i = 0; i < units_.size(); ++i) right_side[i] /= units_[i];
  const bool solved = solver_->solve(right_side);
  for (std::size_t i = 0; i < units_.size(); ++i) right_side[i] *= units_[i];
  return solved;
}

}  // namespace rxn
