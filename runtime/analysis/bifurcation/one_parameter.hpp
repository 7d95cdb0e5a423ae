#pragma once

#include "runtime/analysis/structure/angles.hpp"

namespace rxn {

/// Every species, and then the parameter.
using Extended = std::vector<double>;

/// A model in which every value is put in except one, which is its only parameter.
struct OneParameter {
  OneParameter(const Model& source, const Values& values, const Expr& free, const Effort& effort);

  [[nodiscard]] Values values_at(const Rational& value) const;
  /// The values must outlive it.
  [[nodiscard]] Dynamics dynamics_at(const Values& values) const;
  /// What is zero at an equilibrium, for each active species: its rate, or a law that is solved for it. The laws are
  /// solved for species that are not `zero` where possible.
  [[nodiscard]] std::vector<Expr> residuals(const std::vector<bool>& zero, double typical_value) const;
  /// The parameter as one more species, after the others.
  [[nodiscard]] Expr as_unknown(const Expr& expr) const;
  /// A species that would be negative there, if there is one.
  [[nodiscard]] std::optional<std::size_t> negative_amount(const Extended& at) const;
  /// Whether piecewise rates change their formula within rounding of the point.
  [[nodiscard]] bool is_near_switch(const Extended& at) const;

  Model model;
  System system;
  std::vector<bool> sinks;
  std::vector<Law> laws;
  Coordinates coordinates;
  Matrix<Expr> jacobian;
  std::vector<Angle> angles;
  /// Each sink that is an amount and that the laws fix, in terms of the other species.
  std::map<std::size_t, Expr> fixed_sinks;
  /// Whether the exact methods have to round an irrational constant.
  bool is_rounded = false;
};

}  // namespace rxn
