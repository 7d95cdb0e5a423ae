#pragma once

#include "runtime/analysis/formulas/conditions.hpp"
#include "runtime/analysis/formulas/invasion.hpp"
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
  /// Where equations stand for populations without saying so: the same two, with the species taken as amounts.
  Conditions positive{}, stable_if_positive{};
  /// In a plane: when, given that it exists, its eigenvalues are not real.
  Conditions spirals{};
  std::vector<Invasion> invasions{};
  /// For some of the amounts and inequalities above, a shorter form in terms of R₀ or of other amounts.
  ExprMap<Expr> shorthands{};
  /// The working, if it was asked for: the Jacobian in the independent species, and det(λ·I − J) of each of its
  /// diagonal blocks, with the constant term first.
  Matrix<Expr> jacobian{}, characteristic{};

  [[nodiscard]] const Expr& in_short(const Expr& expr) const {
    return shorthands.contains(expr) ? shorthands.at(expr) : expr;
  }
};

struct Formulas {
  std::vector<EquilibriumFormula> equilibria;
  /// Whether every equilibrium has one of these formulas, for parameters in general position.
  bool complete = false;
  /// Parameters are assumed to be positive, apart from these.
  std::vector<Expr> negative{}, of_either_sign{};
  /// Parameters for which the formulas have their present values: those in exponents, and those that are zero if a
  /// general formula would divide by them.
  std::vector<Expr> fixed{};
  /// Parameters that are zero now, and positive in the formulas.
  std::vector<Expr> zero{};
  /// What R₀ stands for in the shorthands.
  std::optional<Expr> reproduction_number{};
};

/// Solves the equations wherever that takes only division, roots, exp and log. `values` may be null; they give the
/// parameters' signs, and any exponents that cannot be left in symbols.
Formulas find_formulas(const Model& model, std::vector<Expr> rates, const std::vector<bool>& sinks,
                       const std::vector<Law>& laws, const Values* values, const Effort& effort);

/// With 0 in place of each parameter that is zero.
Expr with_zeros_put_in(const Expr& expr, const Values& values);
/// Puts in the values of the parameters in the exponents of species, and gives those parameters.
std::vector<Expr> fix_exponents(std::vector<Expr>& rates, const Values& values);

}  // namespace rxn
