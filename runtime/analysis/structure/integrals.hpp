#pragma once

#include "runtime/analysis/structure/laws.hpp"

namespace rxn {

struct FirstIntegral {
  /// As it is shown. A sum of logarithms is shown as a product.
  Expr value;
  /// The same as a sum, with the same level sets.
  Expr additive;
  /// Whether it holds only at the present values of the parameters.
  bool needs_these_values = false;
};

/// Conserved quantities that are not functions of the laws or of each other. They are sought among the sums of
/// monomials of low degree, logarithms of invariant factors, and the sines, cosines and exponentials in the rates.
/// Each one's rate of change is identically zero, by exact algebra. `values` may be null.
std::vector<FirstIntegral> find_first_integrals(const Model& model, const System& system,
                                                const std::vector<bool>& sinks, const std::vector<Law>& laws,
                                                const Values* values, const Effort& effort);

}  // namespace rxn
