#pragma once

#include "runtime/analysis/fit/trust_region.hpp"

namespace rxn {

/// Unknowns that can move, each making up for the others, with no change in the fit.
struct Confounding {
  struct Combination {
    /// Over the unknowns' symbols.
    Expr formula;
    double value;
  };

  std::vector<std::size_t> unknowns{};
  /// How many combinations of them the data fix. None, for one unknown that has no effect.
  std::size_t fixed = 0;
  /// Those that are a product of powers or a sum.
  std::vector<Combination> combinations{};
};

/// From the null space of the information. An unknown must lie in it at the optimum and at a generic point, as one
/// that has merely run off to where it has no effect does not.
std::vector<Confounding> find_confoundings(const Likelihood& likelihood, const Score& optimum, const Stage& stage);

}  // namespace rxn
