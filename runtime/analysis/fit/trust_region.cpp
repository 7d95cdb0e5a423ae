#include "runtime/analysis/fit/trust_region.hpp"

#include <numeric>

#include "runtime/analysis/algebra/dense.hpp"

namespace rxn {
namespace {

/// A factor of 20, beyond which no model of the score is to be trusted.
constexpr double longest_radius = 3;

double length_of(std::span<const double> vector) {
  return std::sqrt(std::inner_product(vector.begin(), vector.end(), vector.begin(), 0.0));
}

/// In the free coordinates, with `damping` added to its diagonal.
Matrix<double> damped(const Matrix<double>& curvature, const std::vector<std::size_t>& free, double damping) {
  // Less would let rounding move the point along a direction in which nothing changes.
  constexpr double least_share = 1e-13;
  Matrix<double> matrix = submatrix(curvature, free);
  for (std::size_t a = 0; a < free.size(); ++a) matrix[a][a] += least_share * matrix[a][a] + damping;
  return matrix;
}

/// The step −(H + λ)⁻¹·g in the free coordinates, with the least λ that keeps it within the radius.
std::vector<double> damped_step(const Score& score, const Matrix<double>& curvature,
                                const std::vector<std::size_t>& free, double radius) {
  constexpr int most_rounds = 30;
  std::vector<double> descent;
  for (const std::size_t j : free) descent.push_back(-score.gradient[j]);
  // With this much, the step is within the radius whatever the curvature.
  const double enough = length_of(descent) / radius;
  constexpr double first_share = 1e-30;
  double damping = first_share * enough;
  std::vector<double> step(score.at.size());
  for (int round = 0; round < most_rounds && enough > 0; ++round) {
    const Matrix<double> matrix = damped(curvature, free, damping);
    const auto parts = dense::solve(matrix, descent);
    const double length = parts ? length_of(*parts) : NAN;
    if (parts && length <= 1.05 * radius) {
      for (std::size_t a = 0; a < free.size(); ++a) step[free[a]] = (*parts)[a];
      break;
    }
    // Newton's method on 1/length, which is nearly linear in λ.
    const auto again = parts ? dense::solve(matrix, *parts) : std::nullopt;
    const double steepness =
        parts && again ? std::inner_product(parts->begin(), parts->end(), again->begin(), 0.0) : NAN;
    const double more = (length / radius - 1) * length * length / steepness;
    damping = more > 0 && round + 2 < most_rounds ? std::min(damping + more, enough) : enough;
  }
  return step;
}

/// Where a step within the radius and the box ends.
Position next_point(const Likelihood& likelihood, const Score& score, const Matrix<double>& curvature,
                    std::optional<std::size_t> held, double radius) {
  const auto leaves_box = [&](std::size_t j, double direction) {
    return (direction < 0 && score.at[j] <= likelihood.box[j].low) ||
           (direction > 0 && score.at[j] >= likelihood.box[j].high);
  };
  std::vector<std::size_t> free;
  for (std::size_t j = 0; j < likelihood.size(); ++j) {
    if (j != held && !likelihood.is_concentrated(j) && !leaves_box(j, -score.gradient[j])) free.push_back(j);
  }
  std::vector<double> step;
  do step = damped_step(score, curvature, free, radius);
  while (std::erase_if(free, [&](std::size_t j) { return leaves_box(j, step[j]); }) > 0);
  // The step keeps its direction, and ends on the first side that it meets.
  double share = 1;
  const auto room = [&](std::size_t j) {
    return ((step[j] < 0 ? likelihood.box[j].low : likelihood.box[j].high) - score.at[j]) / step[j];
  };
  for (const std::size_t j : free) share = step[j] != 0 ? std::min(share, room(j)) : share;
  Position next = score.at;
  for (const std::size_t j : free) {
    const bool meets_side = step[j] != 0 && room(j) <= share;
    next[j] = meets_side ? (step[j] < 0 ? likelihood.box[j].low : likelihood.box[j].high) : next[j] + share * step[j];
  }
  return next;
}

double promised_gain(const Score& score, const Matrix<double>& curvature, std::span<const double> step) {
  double gain = 0;
  for (std::size_t a = 0; a < step.size(); ++a)
    gain -= step[a] * (score.gradient[a] + std::inner_product(step.begin(), step.end(), curvature[a].begin(), 0.0) / 2);
  return gain;
}

/// The update of Broyden, Fletcher, Goldfarb and Shanno, with Powell's damping to keep the matrix positive.
void learn_curvature(Matrix<double>& curvature, std::span<const double> step, const Score& from, const Score& to) {
  constexpr double least_share = 0.2;
  std::vector<double> expected;
  std::vector<double> found;
  for (std::size_t a = 0; a < step.size(); ++a) {
    expected.push_back(std::inner_product(step.begin(), step.end(), curvature[a].begin(), 0.0));
    found.push_back(to.gradient[a] - from.gradient[a]);
  }
  const double along_expected = std::inner_product(step.begin(), step.end(), expected.begin(), 0.0);
  const double along_found = std::inner_product(step.begin(), step.end(), found.begin(), 0.0);
  if (!std::isnormal(along_expected)) return;
  const double along = std::max(along_found, least_share * along_expected);
  const double trust = along == along_found ? 1 : (along_expected - along) / (along_expected - along_found);
  for (std::size_t a = 0; a < step.size(); ++a) found[a] = std::lerp(expected[a], found[a], trust);
  for (std::size_t a = 0; a < step.size(); ++a) {
    for (std::size_t b = 0; b < step.size(); ++b)
      curvature[a][b] += found[a] * found[b] / along - expected[a] * expected[b] / along_expected;
  }
}

}  // namespace

Matrix<double> submatrix(const Matrix<double>& matrix, const std::vector<std::size_t>& kept) {
  Matrix<double> part;
  for (const std::size_t a : kept) {
    std::vector<double>& row = part.emplace_back();
    for (const std::size_t b : kept) row.push_back(matrix[a][b]);
  }
  return part;
}

std::vector<std::size_t> inner_coordinates(const Likelihood& likelihood, const Position& point) {
  std::vector<std::size_t> inner;
  for (std::size_t j = 0; j < point.size(); ++j) {
    if (likelihood.box[j].low < point[j] && point[j] < likelihood.box[j].high) inner.push_back(j);
  }
  return inner;
}

Matrix<double> covariance(const Score& score, const std::vector<std::size_t>& free, double widest) {
  const auto part = dense::inverse(damped(score.information, free, 1 / widest));
  Matrix<double> inverse(score.at.size(), std::vector<double>(score.at.size()));
  for (std::size_t a = 0; a < free.size(); ++a) {
    for (std::size_t b = 0; b < free.size() && part; ++b) inverse[free[a]][free[b]] = (*part)[a][b];
    if (!(inverse[free[a]][free[a]] > 0)) inverse[free[a]][free[a]] = widest;
  }
  return inverse;
}

Minimum minimise(const Likelihood& likelihood, Position start, const Descent& descent, Allowance& allowance) {
  const auto score_at = [&](Position point) {
    Score score = likelihood.score(std::move(point), descent.stage, descent.held);
    allowance.used += score.prediction.work + 10 * std::pow(static_cast<double>(likelihood.size()) + 5, 3);
    return score;
  };
  Minimum best{score_at(std::move(start))};
  Matrix<double> curvature = best.score.information;
  double radius = 1;
  for (int steps = 0; best.score.is_finite(); ++steps) {
    Position next = next_point(likelihood, best.score, curvature, descent.held, radius);
    std::vector<double> step(next.size());
    std::ranges::transform(next, best.score.at, step.begin(), std::minus());
    const double promised = promised_gain(best.score, curvature, step);
    const bool meets_side =
        inner_coordinates(likelihood, next).size() < inner_coordinates(likelihood, best.score.at).size();
    best.has_converged = !(promised >= descent.least_gain) && !meets_side;
    if (best.has_converged || steps >= descent.most_steps || allowance.is_used_up()) break;
    Score trial = score_at(std::move(next));
    const double gain = best.score.value - trial.value;
    // So short a step to a side is taken on trust, as the runs' error would hide its gain.
    const bool is_formality = promised < descent.least_gain && gain > -descent.least_gain;
    if (!is_formality && gain < promised / 4) radius = length_of(step) / (gain > 0 ? 2 : 3);
    if (gain > 3 * promised / 4) radius = std::min(longest_radius, std::max(radius, 2 * length_of(step)));
    // Where residuals are large, Gauss and Newton's Hessian stays wrong, and small steps zigzag (Fletcher and Xu 1987).
    constexpr double slow_gain = 0.05;
    if (std::abs(gain) < slow_gain) {
      learn_curvature(curvature, step, best.score, trial);
    } else if (gain > 0) {
      curvature = trial.information;
    }
    if (gain > 0 || is_formality) best.score = std::move(trial);
  }
  return best;
}

}  // namespace rxn
