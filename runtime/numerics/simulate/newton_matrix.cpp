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
  if (problem_.sensitivities != nullptr) return;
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
  bool solved = true;
  for (std::size_t first = 0; first < right_side.size() && solved; first += units_.size()) {
    const std::span<double> block = right_side.subspan(first, units_.size());
    for (std::size_t i = 0; i < block.size(); ++i) block[i] /= units_[i];
    solved = solver_->solve(block);
    for (std::size_t i = 0; i < block.size(); ++i) block[i] *= units_[i];
  }
  for (std::size_t i = 0; i < units_.size() && problem_.sensitivities != nullptr; ++i) {
    if (problem_.absent[i]) right_side[i] = 0;
  }
  return solved;
}

}  // namespace rxn
