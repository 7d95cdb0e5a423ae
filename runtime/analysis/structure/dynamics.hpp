#pragma once

#include "lang/symbolic/interval.hpp"
#include "runtime/analysis/algebra/matrices.hpp"
#include "runtime/analysis/structure/laws.hpp"

namespace rxn {

/// The directions in which the state can move, once sinks are set aside and the laws among the rest are kept.
struct Coordinates {
  Coordinates(const Model& model, const std::vector<bool>& sinks, const std::vector<Law>& laws);

  /// The species that are not sinks, and those of them that the laws leave free.
  std::vector<std::size_t> active, independent;
  /// For each independent species, how each active one changes with it.
  std::vector<SparseVector<Expr>> directions;

  /// The Jacobian in these coordinates, which lacks the zero eigenvalues that the laws cause.
  [[nodiscard]] Matrix<Expr> jacobian(const Model& model, std::span<const Expr> rates) const;
};

/// A linear equation Σ coefficient·species = total, solved for `pivot`, whose coefficient is 1.
struct Constraint {
  std::size_t pivot;
  SparseVector<Rational> coefficients;
  Expr total;

  [[nodiscard]] Expr residual(const Model& model) const;
};

/// With the parameters' values put in. A factor that these make 0/0 takes its limit, as it does in a run.
std::vector<Expr> rates_at(std::span<const Expr> rates, const Values& values);

/// The equations at the model's values, as the study of equilibria needs them. Only for small models.
struct Dynamics {
  Dynamics(const Model& source, const Values& start_values, std::vector<Expr> rates_at_values,
           std::vector<bool> sink_flags, const std::vector<Law>& laws);

  /// The laws among active species, solved for those that are not `avoided` where possible.
  [[nodiscard]] std::vector<Constraint> active_constraints(const std::vector<bool>& avoided) const;
  /// A square system in the active species whose roots are the equilibria: a rate or a law for each.
  [[nodiscard]] std::vector<Expr> residuals(const std::vector<bool>& avoided) const;

  /// The same with other rates that keep the same laws, such as one piece of these.
  [[nodiscard]] Dynamics with_rates(std::vector<Expr> others) const;
  /// Every state with no negative amount.
  [[nodiscard]] std::vector<Interval> state_space() const;

  const Model& model;
  const Values& values;
  std::vector<Expr> rates;
  /// The same with irrational constants rounded, for the exact methods.
  std::vector<Expr> rounded_rates;
  /// Whether that changed the rates or the totals.
  bool is_rounded = false;
  /// Whether a law among the active species has an irrational coefficient, which the constraints have rounded.
  bool has_rounded_laws = false;
  std::vector<bool> sinks;
  Coordinates coordinates;
  Matrix<Expr> jacobian;
  std::vector<Constraint> constraints;
  /// Laws that fix one sink, their pivot, from the active species.
  std::vector<Constraint> sink_constraints;
};

}  // namespace rxn
