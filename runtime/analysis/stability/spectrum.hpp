#pragma once

#include <complex>

#include "lang/symbolic/interval.hpp"
#include "runtime/analysis/algebra/algebraic.hpp"
#include "runtime/analysis/algebra/matrices.hpp"

namespace rxn {

/// Eigenvalues, and what is proved about them.
struct Spectrum {
  /// By descending real part; of a pair, the one above the axis comes first.
  std::vector<std::complex<double>> values;
  /// How many have a real part that is proved positive or negative, and how many are proved to be zero.
  std::size_t growing = 0, decaying = 0, zero = 0;
  /// ω for each proved pair ±iω.
  std::vector<Ball> frequencies;
  /// Whether the values are accurate, and it is certain which of them are real.
  bool is_sharp = true;

  [[nodiscard]] bool is_hyperbolic() const { return growing + decaying == values.size(); }
  void sort();
};

/// Decides every sign exactly. Throws OverBudget.
Spectrum exact_spectrum(const Matrix<Algebraic>& matrix, Budget& budget);

/// For every matrix within the intervals, by Gershgorin's discs around an approximate diagonalisation.
/// It has no values if an entry is unbounded.
Spectrum bounded_spectrum(const Matrix<Interval>& matrix);

/// Of the Jacobian at every state within the balls.
std::optional<Spectrum> precise_spectrum(const Matrix<Expr>& jacobian, std::span<const Ball> state);

}  // namespace rxn
