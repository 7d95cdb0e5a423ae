#include "runtime/analysis/algebra/arithmetic.hpp"
#include "runtime/analysis/algebra/ball_matrix.hpp"
#include "runtime/analysis/stability/spectrum.hpp"

namespace rxn {
namespace {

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

std::optional<Spectrum> precise_spectrum(const Matrix<Expr>& jacobian, std::span<const Ball> state) {
  Spectrum spectrum;
  for (const Matrix<Expr>& block : diagonal_blocks(jacobian)) {
    const Matrix<Ball> entries = evaluate_in_balls(block, state);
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
