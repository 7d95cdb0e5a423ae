#include "runtime/analysis/precise_proofs.hpp"

#include "runtime/algebra/ball_matrix.hpp"
#include "runtime/analysis/arithmetic.hpp"
#include "runtime/analysis/matrices.hpp"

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
  const Matrix<Ball> slopes = evaluate_precisely(system.slopes, balls);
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

/// How many roots have a positive real part, by Routh's array. Nothing if one may have a real part of zero.
std::optional<std::size_t> count_growing(const std::vector<Ball>& polynomial) {
  std::array<std::vector<Ball>, 2> rows;
  for (std::size_t k = 0; k < polynomial.size(); ++k) rows[k % 2].push_back(polynomial[polynomial.size() - 1 - k]);
  std::size_t growing = 0;
  for (auto& [upper, lower] = rows; !lower.empty(); std::swap(upper, lower)) {
    if (lower[0].sign() == 0) return std::nullopt;
    if (lower[0].sign() != upper[0].sign()) ++growing;
    const Ball ratio = upper[0] * lower[0].inverse();
    for (std::size_t k = 1; k < lower.size(); ++k) upper[k] = upper[k] - ratio * lower[k];
    upper.erase(upper.begin());
  }
  return growing;
}

/// For a repeated eigenvalue with too few eigenvectors, as at critical damping, which no ball isolates.
bool add_unisolated(const Matrix<Ball>& block, Spectrum& spectrum) {
  const auto values = approximate_eigenvalues(block);
  if (!values) return false;
  const auto growing = count_growing(characteristic_polynomial(block, BallArithmetic::number));
  if (!growing) return false;
  spectrum.growing += *growing;
  spectrum.decaying += block.size() - *growing;
  for (const Ball& value : *values) {
    // Rounding at 256 bits parts a root that is repeated six times by less than this.
    constexpr double parting = 1e-12;
    const std::complex<double> middle = value.middle();
    spectrum.values.push_back(std::abs(middle.imag()) < parting * std::abs(middle) ? middle.real() : middle);
  }
  return true;
}

}  // namespace

Ball as_ball(double value) { return {std::complex<double>(value), BallArithmetic::precision}; }

std::vector<Ball> as_balls(std::span<const double> state) {
  std::vector<Ball> balls;
  for (const double value : state) balls.push_back(as_ball(value));
  return balls;
}

Matrix<Ball> evaluate_precisely(const Matrix<Expr>& matrix, std::span<const Ball> state) {
  return map_entries(matrix, [&](const Expr& entry) { return evaluate_in(BallArithmetic{state}, entry); });
}

std::optional<std::vector<Ball>> verify_precisely(const Model& model, const SquareSystem& system,
                                                  const std::vector<double>& guess) {
  std::vector<Ball> state = as_balls(guess);
  if (system.species.empty()) return state;
  // Each step doubles the digits, from perhaps only one or two.
  constexpr int newton_steps = 9;
  for (int round = 0; round < newton_steps; ++round) {
    const auto step =
        approximate_solution(evaluate_precisely(system.slopes, state), column_of(system.residuals, state));
    if (!step) return std::nullopt;
    for (std::size_t k = 0; k < system.species.size(); ++k)
      state[system.species[k]] = (state[system.species[k]] - (*step)[k][0]).real().centre();
  }
  const auto is_negative = [&](std::size_t i) { return model.species[i].is_amount && state[i].sign() <= 0; };
  std::vector<Ball> balls = trial_balls(model, system, state);
  if (std::ranges::any_of(system.species, is_negative) || !is_mapped_inside(system, state, balls)) return std::nullopt;
  return balls;
}

std::optional<Spectrum> precise_spectrum(const Matrix<Expr>& jacobian, std::span<const Ball> state) {
  Spectrum spectrum;
  for (const Matrix<Expr>& block : diagonal_blocks(jacobian)) {
    const Matrix<Ball> entries = evaluate_precisely(block, state);
    const auto values = enclose_eigenvalues(entries);
    if (!values && !add_unisolated(entries, spectrum)) return std::nullopt;
    for (const Ball& value : values.value_or(std::vector<Ball>())) {
      const bool may_be_real = value.overlaps(value.conjugate());
      spectrum.values.emplace_back(value.sign() == 0 ? 0 : value.middle().real(),
                                   may_be_real ? 0 : value.middle().imag());
      if (value.sign() != 0) ++(value.sign() > 0 ? spectrum.growing : spectrum.decaying);
    }
  }
  spectrum.sort();
  return spectrum;
}

}  // namespace rxn
