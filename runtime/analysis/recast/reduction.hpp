#pragma once

#include "lang/model/shared_model.hpp"
#include "lang/model/values.hpp"
#include "runtime/analysis/algebra/effort.hpp"
#include "runtime/analysis/algebra/matrices.hpp"

namespace rxn {

/// A model with some species at their quasi-steady state. Its expressions are in the reduced model's symbols.
struct Reduction {
  /// The fast species are formulas in it, and so is the free form of an enzyme that they are complexes of.
  Model model;
  std::vector<std::string> fast{};
  /// Of the fast species' rates in themselves, at the quasi-steady state.
  Matrix<Expr> fast_jacobian{};
  /// For Michaelis and Menten's law: E_total/(K_M + S), which must be small at the start (Segel and Slemrod).
  std::optional<Expr> small_parameter{};
};

/// Takes the one solution of the fast equations that has no negative amount and attracts at the start. Throws
/// InputError if there is none, or several, or it has no formula.
Reduction reduce(const SharedModel& source, const Values& values, const std::vector<std::size_t>& fast,
                 const Effort& effort);

}  // namespace rxn
