#pragma once

#include "lang/model/model.hpp"
#include "runtime/analysis/algebra/branch.hpp"
#include "runtime/analysis/algebra/pieces.hpp"

namespace rxn {

/// The conditions for an equilibrium within one piece, with rational constants.
struct EquilibriumConditions {
  /// Its rates are to be zero.
  Piece piece;
  /// Also to be zero.
  std::vector<Expr> laws;
  /// The ring's first variables, in order, with their signs; and those of them that are to be solved for.
  std::vector<Expr> variables;
  std::vector<Sign> signs;
  std::vector<std::size_t> unknowns;
};

/// With the species as its variables, and nothing yet to solve.
EquilibriumConditions conditions_on(const Model& model, std::vector<std::size_t> unknowns);

/// The same as polynomial equations. Each root in the rates and each side of the region is one more variable, and the
/// ring's last variable is spare. Nothing if a rate has any other function. `assumed` may be null; see `Branch`.
std::optional<Branch> as_polynomials(const EquilibriumConditions& conditions, const std::shared_ptr<Budget>& budget,
                                     std::vector<Polynomial>* assumed = nullptr);

}  // namespace rxn
