#pragma once

#include <complex>

#include "runtime/analysis/bifurcation/one_parameter.hpp"
#include "runtime/numerics/kernel/kernel.hpp"

namespace rxn {

/// Floquet multipliers, from the variational equations of every independent species, so that one which is absent from
/// the cycle but could invade it is seen.
class Multipliers {
 public:
  explicit Multipliers(const OneParameter& problem);

  /// Of the orbit through `state`. Empty if a run fails. Adds the steps that it took to `steps`.
  std::vector<std::complex<double>> of_orbit(double value, const std::vector<double>& state, double period,
                                             std::size_t& steps) const;

 private:
  std::vector<std::size_t> independent_;
  Kernel kernel_;
};

/// The largest size of a multiplier across the cycle, if it is safely below 1. Every cycle has the multiplier 1 along
/// itself, and how well that came out says how far the others can be trusted.
std::optional<double> contraction_of(std::vector<std::complex<double>> multipliers);

}  // namespace rxn
