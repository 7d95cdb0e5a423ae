#pragma once

#include "runtime/analysis/dynamics.hpp"

namespace rxn {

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

  Model model;
  System system;
  std::vector<bool> sinks;
  std::vector<Law> laws;
  Coordinates coordinates;
  Matrix<Expr> jacobian;
};

/// The values in the range at which some equilibrium has a zero eigenvalue. Nothing if they cannot be found exactly.
std::optional<std::vector<double>> singular_values(const OneParameter& problem, Interval range, const Effort& effort);

}  // namespace rxn
