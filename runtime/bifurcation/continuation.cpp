#include "runtime/bifurcation/continuation.hpp"

#include "runtime/analysis/dense.hpp"
#include "runtime/analysis/interval_proofs.hpp"
#include "runtime/analysis/matrices.hpp"

namespace rxn {
namespace {

Tape compile_entries(const OneParameter& problem) {
  std::vector<Expr> entries;
  for (const auto& row : problem.jacobian) {
    for (const Expr& entry : row) entries.push_back(problem.as_unknown(entry));
  }
  return compile_tape(entries);
}

}  // namespace

Continuation::Continuation(const OneParameter& problem, const std::vector<bool>& zero, Interval range,
                           const std::vector<double>& sizes)
    : sizes_(sizes) {
  sizes_.push_back(range.width());
  const std::vector<std::size_t>& active = problem.coordinates.active;
  const std::vector<Expr> residuals = problem.residuals(zero, range.middle());
  // What is zero only at this one value of the parameter is free to move.
  std::vector<bool> held = zero;
  for (bool released = true; std::exchange(released, false);) {
    for (std::size_t k = 0; k < active.size(); ++k) {
      if (!held[active[k]] || at_zero(residuals[k], held).is_zero()) continue;
      held[active[k]] = false;
      released = true;
    }
  }
  std::vector<Expr> outputs;
  for (std::size_t k = 0; k < active.size(); ++k) {
    if (held[active[k]]) continue;
    unknowns_.push_back(active[k]);
    outputs.push_back(problem.as_unknown(at_zero(residuals[k], held)));
  }
  unknowns_.push_back(zero.size());
  for (std::size_t row = 0; row + 1 < unknowns_.size(); ++row) {
    for (const std::size_t unknown : unknowns_)
      outputs.push_back(derivative(outputs[row], Expr::symbol(Role::species, unknown, "")));
  }
  tape_ = compile_tape(outputs);
  evaluator_.emplace(tape_).set_parameters({});
}

double Continuation::unit(std::size_t index, const Extended& at) const {
  return sizes_[index] + (index + 1 == at.size() ? 0 : std::abs(at[index]));
}

double Continuation::dot(const Extended& a, const Extended& b, const Extended& at) const {
  double total = 0;
  for (const std::size_t i : unknowns_) total += a[i] / unit(i, at) * b[i] / unit(i, at);
  return total;
}

Extended Continuation::along_parameter(double sign) const {
  Extended step(sizes_.size());
  step.back() = sign * sizes_.back();
  return step;
}

/// With `along` zero this is Newton's step; otherwise it is the direction in which the residuals stay as they are.
std::optional<Extended> Continuation::solve_bordered(const Extended& at, const Extended& normal, double along) {
  if (!evaluator_) return std::nullopt;
  Evaluator<double>& values = *evaluator_;
  values.evaluate(0, at);
  const std::size_t size = unknowns_.size();
  Matrix<double> matrix(size, std::vector<double>(size));
  std::vector<double> right_side(size, along);
  for (std::size_t j = 0; j < size; ++j) {
    for (std::size_t i = 0; i + 1 < size; ++i) matrix[i][j] = values[size - 1 + i * size + j] * unit(unknowns_[j], at);
    matrix.back()[j] = normal[unknowns_[j]] / unit(unknowns_[j], at);
    if (j + 1 < size) right_side[j] = along == 0 ? -values[j] : 0;
  }
  const bool is_exact = std::ranges::count(right_side, 0) == std::ssize(right_side);
  const auto solution = is_exact ? right_side : dense::solve(matrix, right_side);
  if (!solution) return std::nullopt;
  Extended step(at.size());
  for (std::size_t j = 0; j < size; ++j) step[unknowns_[j]] = (*solution)[j] * unit(unknowns_[j], at);
  return step;
}

std::optional<Extended> Continuation::correct(Extended guess, const Extended& normal) {
  constexpr int most_steps = 12;
  for (int round = 0; round < most_steps; ++round) {
    const auto step = solve_bordered(guess, normal, 0);
    if (!step) break;
    for (const std::size_t i : unknowns_) guess[i] += (*step)[i];
    if (dot(*step, *step, guess) < 1e-20) return guess;
  }
  return std::nullopt;
}

std::optional<Extended> Continuation::tangent(const Extended& at, const Extended& previous) {
  auto direction = solve_bordered(at, previous, 1);
  if (!direction) return std::nullopt;
  const double length = std::sqrt(dot(*direction, *direction, at));
  for (double& component : *direction) component /= length;
  return direction;
}

Linearisation::Linearisation(const OneParameter& problem)
    : size_(problem.jacobian.size()), tape_(compile_entries(problem)), evaluator_(tape_) {
  evaluator_.set_parameters({});
}

Matrix<double> Linearisation::jacobian(const Extended& at) {
  evaluator_.evaluate(0, at);
  Matrix<double> matrix(size_, std::vector<double>(size_));
  for (std::size_t i = 0; i < size_ * size_; ++i) matrix[i / size_][i % size_] = evaluator_[i];
  return matrix;
}

std::vector<std::complex<double>> Linearisation::eigenvalues(const Extended& at) {
  Matrix<double> matrix = jacobian(at);
  const std::vector<double> scales = dense::balance(matrix);
  for (std::size_t i = 0; i < size_ * size_; ++i) matrix[i / size_][i % size_] *= scales[i % size_] / scales[i / size_];
  return dense::eigensystem(matrix).value_or(dense::Eigensystem()).values;
}

}  // namespace rxn
