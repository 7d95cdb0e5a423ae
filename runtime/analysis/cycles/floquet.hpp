#pragma once

#include <complex>

#include "runtime/analysis/cycles/field.hpp"
#include "runtime/analysis/cycles/loop.hpp"
#include "runtime/analysis/stability/stability.hpp"

namespace rxn {

/// A cycle's Floquet multipliers: by how much one turn multiplies each kind of small disturbance. They cover every
/// species, so one that is absent but could invade is seen. The 1 along an autonomous cycle is left out.
struct Multipliers {
  static Multipliers from_values(std::span<const std::complex<double>> values, double error);

  /// Sizes past floating point are given as its ends.
  [[nodiscard]] std::vector<std::complex<double>> values() const;
  [[nodiscard]] Stability stability() const;
  /// Whether none is 1 within the error. Otherwise the cycle may be one of a continuum, or a rounding error's work.
  [[nodiscard]] bool is_isolated() const { return !has_one_near_1(error); }
  [[nodiscard]] bool has_one_near_1(double gap) const;

  /// Their logarithms, by descending real part. The imaginary part of a negative multiplier's is π.
  std::vector<std::complex<double>> logarithms{};
  /// An estimate, for the logarithms that are near zero.
  double error = 0;
  /// Below this size, a multiplier is lost in the error.
  double smallest_known = 0;
};

/// In a plane by Liouville's formula. Otherwise from the variational equation across the flow, by orthogonal iteration
/// over its steps, so that a huge multiplier does not hide the others.
Multipliers multipliers_of(const Loop& loop, Field& field, Budget& budget);

}  // namespace rxn
