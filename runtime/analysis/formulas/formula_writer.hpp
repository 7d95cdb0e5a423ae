#pragma once

#include "runtime/analysis/formulas/formulas.hpp"

namespace rxn {

/// √value as outside·√radicand, up to its sign, with no square left in the radicand.
struct SquareRoot {
  Fraction outside;
  Polynomial radicand;
};
SquareRoot square_root(const Fraction& value);

/// Turns a solved branch, whose first variables are the model's species, into what a reader wants to know of it.
class FormulaWriter {
 public:
  /// `present` gives an expression's value, or NaN. Factors are written so that they are positive there.
  FormulaWriter(const Branch& branch, const Coordinates& coordinates, std::function<double(const Expr&)> present);

  [[nodiscard]] EquilibriumFormula location() const;
  /// Adds the conditions and the eigenvalues. `rates` are by species.
  void add_behaviour(const std::vector<Fraction>& rates, EquilibriumFormula& formula) const;

 private:
  [[nodiscard]] Expr write(const Polynomial& polynomial) const;
  [[nodiscard]] Expr write_factored(const Fraction& value) const;
  [[nodiscard]] Fraction at_equilibrium(Fraction value) const;
  [[nodiscard]] Fraction with_zeros(Fraction value) const;
  [[nodiscard]] Matrix<Fraction> jacobian(const std::vector<Fraction>& rates) const;
  [[nodiscard]] SignReasoner::Requirement positive(const Fraction& value, SignReasoner& reasoner) const;
  [[nodiscard]] std::vector<EigenvalueFormula> roots_of(const std::vector<Fraction>& polynomial,
                                                        SignReasoner& reasoner) const;

  const Branch& branch_;
  const RingPointer& ring_;
  const Coordinates& coordinates_;
  std::function<double(const Expr&)> present_;
  std::vector<Branch::Solved> solution_;
};

}  // namespace rxn
