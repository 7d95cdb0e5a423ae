#pragma once

#include "runtime/analysis/formulas/conditions.hpp"
#include "runtime/analysis/structure/dynamics.hpp"

namespace rxn {

/// centre ± spread, or centre ± i·spread; just the centre where the spread is zero.
struct EigenvalueFormula {
  Expr centre, spread{};
  bool is_imaginary = false;
};

/// An equilibrium or a family of them, in the parameters and the laws' totals.
struct EquilibriumFormula {
  /// By species. On a family, the species that are free stand for themselves.
  std::map<std::size_t, Expr> state;
  std::size_t dimension = 0;
  /// What is zero on a family, besides the laws.
  std::vector<Expr> conditions{};
  /// Empty where they have no short formulas.
  std::vector<EigenvalueFormula> eigenvalues{};
  /// When its amounts are real and positive, and when, given that, it attracts.
  Conditions exists{}, stable{};
};

struct Formulas {
  std::vector<EquilibriumFormula> equilibria;
  /// Whether every equilibrium has one of these formulas, for parameters in general position.
  bool complete = false;
  /// Parameters are assumed to be positive, apart from these.
  std::vector<Expr> negative{};
  /// Parameters for which the formulas have their present values: those in exponents, and those that are zero if a
  /// general formula would divide by them.
  std::vector<Expr> fixed{};
  /// Parameters that are zero now, and positive in the formulas.
  std::vector<Expr> zero{};
};

/// Solves the equations wherever that takes only division and square roots. `values` may be null; they give the
/// parameters' signs and the exponents.
Formulas find_formulas(const Model& model, std::vector<Expr> rates, const std::vector<bool>& sinks,
                       const std::vector<Law>& laws, const Values* values, const Effort& effort);

/// With 0 in place of each parameter that is zero.
Expr with_zeros_put_in(const Expr& expr, const Values& values);
/// With each law's total in place of its symbol.
Expr with_totals(const Expr& expr, const std::vector<Law>& laws);

}  // namespace rxn
