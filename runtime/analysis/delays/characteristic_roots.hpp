#pragma once

#include <complex>
#include <vector>

#include "runtime/analysis/algebra/dense.hpp"
#include "runtime/analysis/stability/stability.hpp"

namespace rxn {

/// x′(t) = A·x(t) + Σ Bⱼ·x(t − τⱼ). Its characteristic roots are those of det(λ·I − A − Σ Bⱼ·exp(−λ·τⱼ)).
struct LinearDelaySystem {
  struct Term {
    double lag;
    Matrix<double> slopes;
  };

  /// The inverse of that matrix, in the real form [[Re, −Im], [Im, Re]]. Nothing at a root.
  [[nodiscard]] std::optional<Matrix<double>> resolvent(std::complex<double> at) const;
  /// By Newton's method.
  [[nodiscard]] std::optional<std::complex<double>> root_near(std::complex<double> guess) const;
  /// No root on or to the right of this vertical line is larger.
  [[nodiscard]] double bound_on_roots(double real_part) const;
  [[nodiscard]] double longest_lag() const;

  Matrix<double> present;
  std::vector<Term> delayed{};
};

/// A resolvent times real slopes, in the same real form.
Matrix<double> loop_gain(const Matrix<double>& resolvent, const Matrix<double>& slopes);

struct CharacteristicRoots {
  /// By falling real part. Each is confirmed by Newton's method.
  std::vector<std::complex<double>> values;
  /// Whether no other lies further right than the last, and none that grows is left out.
  bool is_resolved = false;
  /// A real part below this size cannot be told from zero.
  double error = 0;

  [[nodiscard]] std::size_t growing() const;
  [[nodiscard]] Verdict verdict() const;
};

/// The eigenvalues of a Chebyshev collocation of the system's generator (Breda, Maset and Vermiglio, 2005), with as
/// many points as the loop gain asks for: a root needs a gain of at least 1. Gives every root that grows, and about
/// `decaying` more.
CharacteristicRoots rightmost_roots(const LinearDelaySystem& system, std::size_t decaying, double effort);

}  // namespace rxn
