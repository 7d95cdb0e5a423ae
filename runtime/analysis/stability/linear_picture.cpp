#include "runtime/analysis/stability/linear_picture.hpp"

#include <cmath>

#include "lang/symbolic/evaluate.hpp"
#include "runtime/analysis/algebra/dense.hpp"

namespace rxn {
namespace {

/// What is left of terms that cancel, as a share of their size.
constexpr double cancelled = 1e-12;

/// Of equal eigenvalues, each takes its own vector: the one after those `taken` so far.
std::size_t nearest_eigenvalue(const dense::Eigensystem& eigen, std::complex<double> value, std::size_t taken) {
  const auto distance = [&](std::size_t k) { return std::abs(eigen.values[k] - value); };
  std::size_t k = 0;
  for (std::size_t other = 1; other < eigen.values.size(); ++other)
    k = distance(other) < distance(k) || (distance(other) == distance(k) && other <= taken) ? other : k;
  return k;
}

std::vector<Eigenmode> modes_of(const Matrix<double>& jacobian, const Verdict& verdict) {
  const auto eigen = dense::eigensystem(jacobian);
  std::vector<Eigenmode> modes;
  if (!eigen) return modes;
  for (const std::complex<double> value : verdict.eigenvalues) {
    if (value.imag() < 0) continue;
    const std::size_t k = nearest_eigenvalue(*eigen, value, modes.size());
    const bool is_pair = value.imag() > 0 && eigen->values[k].imag() > 0;
    double largest = 0, first = 0;
    for (const auto& row : eigen->vectors) largest = std::max(largest, std::hypot(row[k], is_pair ? row[k + 1] : 0));
    for (const auto& row : eigen->vectors)
      first = first == 0 && std::abs(row[k]) >= cancelled * largest ? row[k] : first;
    const auto column = [&](std::size_t index) {
      std::vector<double> entries;
      for (const auto& row : eigen->vectors)
        entries.push_back(std::abs(row[index]) < cancelled * largest ? 0 : row[index] / std::copysign(largest, first));
      return entries;
    };
    Eigenmode mode{value, column(k), is_pair ? column(k + 1) : std::vector<double>()};
    // A repeated eigenvalue may have fewer directions than its multiplicity.
    const auto is_same = [&](const Eigenmode& other) {
      constexpr double split_by_rounding = 1e-5;
      const auto is_near = [](double a, double b) { return std::abs(a - b) < split_by_rounding; };
      return other.value == value && std::ranges::equal(other.real, mode.real, is_near);
    };
    if (std::ranges::none_of(modes, is_same)) modes.push_back(std::move(mode));
  }
  return modes;
}

/// The one direction of a plane's double eigenvalue, which rounding would split in two.
Eigenmode only_mode(const Matrix<double>& jacobian, double value) {
  const auto& [a, b, c, d] = std::tie(jacobian[0][0], jacobian[0][1], jacobian[1][0], jacobian[1][1]);
  std::vector direction = b != 0 ? std::vector{b, value - a} : std::vector{value - d, c};
  const double scale =
      std::copysign(std::max(std::abs(direction[0]), std::abs(direction[1])), direction[direction[0] == 0 ? 1 : 0]);
  for (double& entry : direction) entry = entry / scale + 0.0;
  return {value, direction, {}};
}

/// From the eigenvalues, whose zeros are exact.
std::vector<double> polynomial_with_roots(const std::vector<std::complex<double>>& roots) {
  std::vector<std::complex<double>> product{1};
  std::vector<double> sizes{1};
  for (const std::complex<double> root : roots) {
    product.insert(product.begin(), 0);
    sizes.insert(sizes.begin(), 0);
    for (std::size_t k = 0; k + 1 < product.size(); ++k) {
      product[k] -= root * product[k + 1];
      sizes[k] += std::abs(root) * sizes[k + 1];
    }
  }
  std::vector<double> coefficients;
  for (std::size_t k = 0; k < product.size(); ++k)
    coefficients.push_back(std::abs(product[k].real()) <= cancelled * sizes[k] ? 0 : product[k].real());
  return coefficients;
}

}  // namespace

LinearPicture linear_picture(const Dynamics& dynamics, std::span<const double> state, const Verdict& verdict) {
  bool is_finite = true;
  const auto entry_at = [&](const Expr& entry) {
    double total = 0, size = 0;
    for (const Expr& term : entry.terms()) {
      const double value = evaluate(term, {{}, state});
      total += value;
      size += std::abs(value);
    }
    is_finite = is_finite && std::isfinite(total);
    return std::abs(total) <= cancelled * size ? 0 : total;
  };
  LinearPicture picture{map_entries(dynamics.jacobian, entry_at), polynomial_with_roots(verdict.eigenvalues)};
  if (!is_finite || verdict.eigenvalues.empty() || verdict.eigenvalues.size() != picture.jacobian.size()) return {};
  const auto& slopes = picture.jacobian;
  const bool has_one_direction = slopes.size() == 2 && verdict.eigenvalues[0] == verdict.eigenvalues[1] &&
                                 (slopes[0][1] != 0 || slopes[1][0] != 0);
  picture.modes =
      has_one_direction ? std::vector{only_mode(slopes, verdict.eigenvalues[0].real())} : modes_of(slopes, verdict);
  return picture;
}

}  // namespace rxn
