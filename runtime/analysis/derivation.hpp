#pragma once

#include "runtime/analysis/formulas.hpp"
#include "runtime/analysis/integrals.hpp"
#include "runtime/analysis/network.hpp"
#include "runtime/analysis/nullclines.hpp"

namespace rxn {

/// What can be said of a model in symbols.
struct Derivation {
  System system;
  std::vector<bool> sinks;
  /// Those that hold for all values of the parameters.
  std::vector<Law> laws;
  /// The species that are left after sinks and laws; empty for a large model.
  std::vector<std::size_t> independent{};
  /// What makes the model too large for first integrals, formulas and nullclines, if anything does.
  std::optional<std::string> passed_limit{};
  std::vector<FirstIntegral> integrals{};
  /// Only where two species are independent.
  std::vector<Nullcline> nullclines{};
  Formulas formulas{};
  std::optional<NetworkStructure> network{};
};

/// `values` may be null. The model's formulas must be written out.
Derivation derive(const Model& model, const Values* values, const Effort& effort);

}  // namespace rxn
