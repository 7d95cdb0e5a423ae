#pragma once

#include <vector>

#include "lang/model/model.hpp"
#include "lang/symbolic/derivative.hpp"

namespace rxn {

/// One reaction's share of a species' rate of change.
struct Term {
  std::size_t reaction;
  Expr value;
};

/// The differential equations, in the order of the model's species.
struct System {
  /// dX/dt, with like terms collected.
  std::vector<Expr> rates;
  /// The same, reaction by reaction.
  std::vector<std::vector<Term>> terms;

  [[nodiscard]] bool depends_on_time() const;
};

/// `2A -k-> B` has flux k·A², with no 1/2!, and so adds −2·k·A² to dA/dt. Reports no errors.
System derive_system(const Model& model);

/// A row for each species, in the form that reads best.
std::vector<Gradient> derive_jacobian(const System& system);

/// For each species, whether no rate depends on it.
std::vector<bool> find_sinks(const System& system);

}  // namespace rxn
