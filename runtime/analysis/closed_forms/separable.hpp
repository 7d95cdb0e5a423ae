#pragma once

#include "runtime/analysis/simplify/simplifier.hpp"

namespace rxn {

struct SeparableSolution {
  Expr value;
  /// Whether it may blow up or run out in a finite time, after which the formula means nothing.
  bool may_end = false;
};

/// Solves dx/dt = g(t)·h(x), where h makes it Bernoulli's, Riccati's or Gompertz's equation, or is an exponential.
std::optional<SeparableSolution> solve_separable(const Expr& x, const Expr& rate, const Expr& start,
                                                 const Simplifier& simplify);

}  // namespace rxn
