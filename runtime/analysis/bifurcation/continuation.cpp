#include "runtime/analysis/bifurcation/continuation.hpp"

#include "runtime/analysis/algebra/arithmetic.hpp"
#include "runtime/analysis/algebra/ball_matrix.hpp"
#include "runtime/analysis/algebra/dense.hpp"
#include "runtime/analysis/algebra/matrices.hpp"
#include "runtime/analysis/equilibria/precise_proofs.hpp"

namespace rxn {
namespace {

/// Of a matrix that is worked on at high precision, at every step of a branch. The work grows as its cube.
constexpr std::size_t largest_precise_size = 14;

Tape compile_entries(const std::vector<Matrix<Expr>>& blocks) {
  std::vector<Expr> entries;
  for (const Matrix<Expr>& block : blocks) {
    for (const auto& row : block) entries.insert(entries.end(), row.begin(), row.end());
  }
  return compile_tape(entries);
}

}  // namespace

Extended mixed(const Extended& a, double share_a, const Extended& b, double share_b) {
  Extended result = a;
  for (std::size_t i = 0; i < a.size(); ++i) result[i] = share_a * a[i] + share_b * b[i];
  return result;
}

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
  for (std::size_t k = 0; k < active.size(); ++k) {
    if (held[active[k]]) continue;
    unknowns_.push_back(active[k]);
    outputs_.push_back(problem.as_unknown(at_zero(residuals[k], held)));
  }
  unknowns_.push_back(zero.size());
  for (std::size_t row = 0; row + 1 < unknowns_.size(); ++row) {
    for (const std::size_t unknown : unknowns_)
      outputs_.push_back(derivative(outputs_[row], Expr::symbol(Role::species, unknown, "")));
  }
  tape_ = compile_tape(outputs_);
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

void Continuation::choose_precision(const Extended& at) {
  const Extended across = along_parameter(1);
  const auto rough_point = correct(at, across);
  const auto rough_tangent = tangent(at, across);
  if (!raise_precision()) return;
  const auto agree = [&](const std::optional<Extended>& a, const std::optional<Extended>& b) {
    if (!a || !b) return !b;
    const Extended gap = mixed(*a, 1, *b, -1);
    return dot(gap, gap, at) < 1e-20;
  };
  is_precise_ = !agree(rough_point, correct(at, across)) || !agree(rough_tangent, tangent(at, across));
}

bool Continuation::raise_precision() {
  return unknowns_.size() <= largest_precise_size && !std::exchange(is_precise_, true);
}

std::optional<std::vector<double>> Continuation::solve_roughly(const Extended& at, const std::vector<double>& border,
                                                               double along) {
  if (!evaluator_) return std::nullopt;
  Evaluator<double>& values = *evaluator_;
  values.evaluate(0, at);
  const std::size_t size = unknowns_.size();
  Matrix<double> matrix(size, border);
  std::vector<double> right_side(size, along);
  for (std::size_t i = 0; i + 1 < size; ++i) {
    for (std::size_t j = 0; j < size; ++j) matrix[i][j] = values[size - 1 + i * size + j] * unit(unknowns_[j], at);
    right_side[i] = along == 0 ? -values[i] : 0;
  }
  const bool is_exact = std::ranges::count(right_side, 0) == std::ssize(right_side);
  return is_exact ? right_side : dense::solve(matrix, right_side);
}

std::optional<std::vector<double>> Continuation::solve_precisely(const Extended& at, const std::vector<double>& border,
                                                                 double along) const {
  const std::vector<Ball> point = as_balls(at);
  const std::size_t size = unknowns_.size();
  BallMatrix matrix(size, as_balls(border));
  BallMatrix right_side(size, {as_ball(along)});
  for (std::size_t i = 0; i + 1 < size; ++i) {
    for (std::size_t j = 0; j < size; ++j)
      matrix[i][j] =
          evaluate_in(BallArithmetic{point}, outputs_[size - 1 + i * size + j]) * as_ball(unit(unknowns_[j], at));
    right_side[i][0] = along == 0 ? -evaluate_in(BallArithmetic{point}, outputs_[i]) : as_ball(0);
    if (!right_side[i][0].is_real()) return std::nullopt;
  }
  const auto solution = approximate_solution(matrix, right_side);
  if (!solution) return std::nullopt;
  std::vector<double> rounded;
  for (const auto& row : *solution) rounded.push_back(row[0].middle().real());
  return std::ranges::all_of(rounded, [](double x) { return std::isfinite(x); }) ? std::optional(rounded)
                                                                                 : std::nullopt;
}

/// With `along` zero this is Newton's step; otherwise it is the direction in which the residuals stay as they are.
std::optional<Extended> Continuation::solve_bordered(const Extended& at, const Extended& normal, double along) {
  std::vector<double> border;
  for (const std::size_t i : unknowns_) border.push_back(normal[i] / unit(i, at));
  if (!std::ranges::all_of(at, [](double x) { return std::isfinite(x); })) return std::nullopt;
  const auto solution = is_precise_ ? solve_precisely(at, border, along) : solve_roughly(at, border, along);
  if (!solution) return std::nullopt;
  Extended step(at.size());
  for (std::size_t j = 0; j < unknowns_.size(); ++j) step[unknowns_[j]] = (*solution)[j] * unit(unknowns_[j], at);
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
    : blocks_(
          diagonal_blocks(map_entries(problem.jacobian, [&](const Expr& entry) { return problem.as_unknown(entry); }))),
      tape_(compile_entries(blocks_)),
      evaluator_(tape_) {
  evaluator_.set_parameters({});
}

std::vector<std::complex<double>> Linearisation::eigenvalues(const Extended& at) {
  evaluator_.evaluate(0, at);
  std::vector<std::complex<double>> values;
  std::size_t next = 0;
  for (const Matrix<Expr>& block : blocks_) {
    Matrix<double> matrix(block.size());
    for (auto& row : matrix) std::generate_n(std::back_inserter(row), block.size(), [&] { return evaluator_[next++]; });
    const auto own = dense::eigenvalues(std::move(matrix));
    if (own.empty()) return {};
    values.insert(values.end(), own.begin(), own.end());
  }
  return values;
}

bool Linearisation::can_be_precise() const {
  return std::ranges::all_of(blocks_, [](const Matrix<Expr>& block) { return block.size() <= largest_precise_size; });
}

std::optional<std::vector<std::complex<double>>> Linearisation::precise_eigenvalues(const Extended& at) const {
  if (!can_be_precise()) return std::nullopt;
  const std::vector<Ball> point = as_balls(at);
  std::vector<std::complex<double>> values;
  for (const Matrix<Expr>& block : blocks_) {
    const auto own = approximate_eigenvalues(evaluate_in_balls(block, point));
    if (!own) return std::nullopt;
    for (const Ball& value : *own) values.push_back(value.middle());
  }
  return values;
}

}  // namespace rxn
