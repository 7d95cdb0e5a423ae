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

  /// By `t`, or by a delay: the state alone does not give the rates.
  [[nodiscard]] bool depends_on_time() const;
  /// By `t` itself.
  [[nodiscard]] bool is_forced() const;
};

/// `2A -k-> B` has flux k·A², with no 1/2!, and so adds −2·k·A² to dA/dt. Reports no errors.
System derive_system(const Model& model);

/// A row for each species, in the form that reads best.
std::vector<Gradient> derive_jacobian(const System& system);

/// How a rate responds to a species' earlier value. The Jacobian has only the responses to the present ones.
struct DelayedSlope {
  std::size_t row;
  /// delay(species, lag)
  Expr delayed;
  Expr slope;
};
std::vector<DelayedSlope> derive_delayed_slopes(const System& system);

/// For each species, whether no rate depends on it.
std::vector<bool> find_sinks(const System& system);

}  // namespace rxn
