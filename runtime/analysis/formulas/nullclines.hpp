#pragma once

#include "runtime/analysis/structure/dynamics.hpp"

namespace rxn {

/// One curve on which a species' rate is zero: left = right, solved for a species where that is possible.
struct Nullcline {
  std::size_t species;
  Expr left, right;
  /// Zero on the curve, and of opposite signs on its two sides.
  Expr factor;
};

/// Every branch of the two nullclines of `rates` in the plane of `species`, except those that need a negative amount
/// when the parameters have the signs that `values` give them, or else are positive. A rate that is zero
/// everywhere has the one branch 0 = 0.
std::vector<Nullcline> find_nullclines(const Model& model, std::vector<Expr> rates,
                                       const std::vector<std::size_t>& species, const Values* values,
                                       const Effort& effort);

}  // namespace rxn
