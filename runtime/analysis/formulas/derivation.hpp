#pragma once

#include "lang/model/shared_model.hpp"
#include "runtime/analysis/closed_forms/closed_forms.hpp"
#include "runtime/analysis/formulas/formulas.hpp"
#include "runtime/analysis/formulas/nullclines.hpp"
#include "runtime/analysis/formulas/outbreak.hpp"
#include "runtime/analysis/structure/integrals.hpp"
#include "runtime/analysis/structure/network.hpp"

namespace rxn {

/// What can be said of a model in symbols.
struct Derivation {
  SharedModel model;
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
  ClosedForms solution{};
  std::optional<Outbreak> outbreak{};
  /// The rates in factors, where the working is kept.
  std::vector<Expr> factored_rates{};
  std::optional<NetworkStructure> network{};

  [[nodiscard]] const System& system() const { return model.system(); }
};

/// `values` may be null.
Derivation derive(const SharedModel& source, const Values* values, const Effort& effort);

}  // namespace rxn
