#include "runtime/analysis/equilibria/precise_proofs.hpp"

#include "runtime/analysis/algebra/arithmetic.hpp"
#include "runtime/analysis/algebra/ball_matrix.hpp"
#include "runtime/analysis/algebra/matrices.hpp"

namespace rxn {
namespace {

/// The radius of the balls that are tried, relative to the value: well above the rounding at 256 bits.
constexpr double trial_radius = 0x1p-150;

Matrix<Ball> column_of(const std::vector<Expr>& expressions, std::span<const Ball> state) {
  Matrix<Ball> column;
  for (const Expr& expr : expressions) column.push_back({evaluate_in(BallArithmetic{state}, expr)});
  return column;
}

/// An amount must keep its sign, so its radius follows its own size. Any other may be zero but for rounding.
std::vector<Ball> trial_balls(const Model& model, const SquareSystem& system, std::vector<Ball> state) {
  double largest = std::numeric_limits<double>::min();
  for (const std::size_t i : system.species) largest = std::max(largest, std::abs(state[i].middle()));
  const Ball share = as_ball(trial_radius);
  for (const std::size_t i : system.species) {
    const Ball size = model.species[i].is_amount ? state[i] : as_ball(largest);
    state[i] = state[i].widened(size * share);
  }
  return state;
}

bool is_mapped_inside(const SquareSystem& system, const std::vector<Ball>& centre, const std::vector<Ball>& balls) {
  const std::size_t size = system.species.size();
  const Matrix<Ball> slopes = evaluate_in_balls(system.slopes, balls);
  Matrix<Ball> identity(size, std::vector(size, BallArithmetic::number(0)));
  for (std::size_t i = 0; i < size; ++i) identity[i][i] = BallArithmetic::number(1);
  const auto inverse = approximate_solution(slopes, identity);
  if (!inverse) return false;
  const Matrix<Ball> residuals = column_of(system.residuals, centre);
  for (std::size_t i = 0; i < size; ++i) {
    Ball image = centre[system.species[i]];
    for (std::size_t j = 0; j < size; ++j) {
      Ball defect = identity[i][j];
      for (std::size_t k = 0; k < size; ++k) {
        if (!system.slopes[k][j].is_zero()) defect = defect - (*inverse)[i][k] * slopes[k][j];
      }
      image =
          image - (*inverse)[i][j] * residuals[j][0] + defect * (balls[system.species[j]] - centre[system.species[j]]);
    }
    if (!balls[system.species[i]].has_inside(image)) return false;
  }
  return true;
}

}  // namespace

std::optional<std::vector<Ball>> verify_precisely(const Model& model, const SquareSystem& system,
                                                  const std::vector<double>& guess) {
  std::vector<Ball> state = as_balls(guess);
  if (system.species.empty()) return state;
  // Each step doubles the digits, from perhaps only one or two.
  constexpr int newton_steps = 9;
  for (int round = 0; round < newton_steps; ++round) {
    const auto step = approximate_solution(evaluate_in_balls(system.slopes, state), column_of(system.residuals, state));
    if (!step) return std::nullopt;
    for (std::size_t k = 0; k < system.species.size(); ++k)
      state[system.species[k]] = (state[system.species[k]] - (*step)[k][0]).real().centre();
  }
  const auto is_negative = [&](std::size_t i) { return model.species[i].is_amount && state[i].sign() <= 0; };
  std::vector<Ball> balls = trial_balls(model, system, state);
  if (std::ranges::any_of(system.species, is_negative) || !is_mapped_inside(system, state, balls)) return std::nullopt;
  return balls;
}

}  // namespace rxn
