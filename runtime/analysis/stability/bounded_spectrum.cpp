#include <numeric>

#include "runtime/analysis/algebra/dense.hpp"
#include "runtime/analysis/algebra/matrices.hpp"
#include "runtime/analysis/stability/spectrum.hpp"

namespace rxn {
namespace {

/// With A·V = V·D + R, the matrix is similar to D + V⁻¹·R. This bounds the row sums of V⁻¹·R.
std::vector<double> perturbation(const Matrix<Interval>& matrix, const dense::Eigensystem& eigen) {
  const std::size_t size = matrix.size();
  const auto inverse = dense::inverse(eigen.vectors);
  std::vector<double> bounds(size, Interval::infinity);
  if (!inverse) return bounds;
  std::vector<double> residuals(size);
  double defect = 0;
  for (std::size_t i = 0; i < size; ++i) {
    double row_defect = 0;
    for (std::size_t j = 0; j < size; ++j) {
      Interval residual;
      Interval identity = i == j ? -1 : 0;
      for (std::size_t k = 0; k < size; ++k) {
        if (!matrix[i][k].is_zero()) residual = residual + matrix[i][k] * eigen.vectors[k][j];
        if (eigen.blocks[k][j] != 0) residual = residual - Interval(eigen.vectors[i][k]) * eigen.blocks[k][j];
        identity = identity + Interval((*inverse)[i][k]) * eigen.vectors[k][j];
      }
      residuals[i] += residual.magnitude();
      row_defect += identity.magnitude();
    }
    defect = std::max(defect, row_defect);
  }
  if (!(defect < 0.25)) return bounds;
  for (std::size_t i = 0; i < size; ++i) {
    bounds[i] = std::transform_reduce(residuals.begin(), residuals.end(), (*inverse)[i].begin(), 0.0, std::plus(),
                                      [](double residual, double weight) { return residual * std::abs(weight); });
  }
  // The computed inverse is off by `defect`; the factor 2 is far more than the rounding of these sums.
  const double spill = 2 * defect * std::ranges::max(bounds);
  for (double& bound : bounds) bound = 2 * (bound + spill);
  return bounds;
}

bool add_block(Matrix<Interval> block, Spectrum& spectrum) {
  const auto middles = [&] { return map_entries(block, [](Interval entry) { return entry.middle(); }); };
  const std::vector<double> scales = dense::balance(middles());
  for (std::size_t i = 0; i < block.size(); ++i) {
    for (std::size_t j = 0; j < block.size(); ++j) block[i][j] = block[i][j] * (scales[j] / scales[i]);
  }
  const auto eigen = dense::eigensystem(middles());
  if (!eigen) return false;
  const auto& values = eigen->values;
  const std::vector<double> rows = perturbation(block, *eigen);
  std::vector<double> radii;
  for (std::size_t i = 0; i < values.size(); ++i) {
    radii.push_back(rows[i] + (values[i].imag() == 0 ? 0 : rows[values[i].imag() > 0 ? i + 1 : i - 1]));
  }
  const auto touches_axis = [&](std::size_t i) { return !(std::abs(values[i].real()) > radii[i]); };
  for (std::size_t i = 0; i < values.size(); ++i) {
    // A chain of overlapping discs holds as many eigenvalues as discs, but anywhere in the chain.
    std::vector<std::size_t> chain{i};
    for (std::size_t next = 0; next < chain.size(); ++next) {
      for (std::size_t j = 0; j < values.size(); ++j) {
        const bool overlaps = std::abs(values[j] - values[chain[next]]) <= radii[j] + radii[chain[next]];
        if (overlaps && std::ranges::count(chain, j) == 0) chain.push_back(j);
      }
    }
    if (std::ranges::none_of(chain, touches_axis)) ++(values[i].real() > 0 ? spectrum.growing : spectrum.decaying);
    spectrum.is_sharp = spectrum.is_sharp && chain.size() == 1 && radii[i] <= 1e-6 * std::abs(values[i]);
    spectrum.values.push_back(values[i]);
  }
  return true;
}

}  // namespace

Spectrum bounded_spectrum(const Matrix<Interval>& matrix) {
  Spectrum spectrum;
  for (Matrix<Interval>& block : diagonal_blocks(matrix)) {
    if (!add_block(std::move(block), spectrum)) return {.values = {}, .frequencies = {}, .is_sharp = false};
  }
  spectrum.sort();
  return spectrum;
}

}  // namespace rxn
