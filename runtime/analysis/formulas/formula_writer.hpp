#pragma once

#include "runtime/analysis/formulas/formulas.hpp"

namespace rxn {

/// Turns a solved branch, whose first variables are the model's species, into what a reader wants to know of it.
class FormulaWriter {
 public:
  FormulaWriter(const Branch& branch, const Coordinates& coordinates, const Simplifier& simplify, bool keeps_working);

  [[nodiscard]] EquilibriumFormula location() const;
  /// `rates` are by species.
  [[nodiscard]] Matrix<Fraction> jacobian(const std::vector<Fraction>& rates) const;
  /// Adds the conditions and the eigenvalues. `needs` must be positive for it to exist, beside its amounts.
  void add_behaviour(const std::function<Matrix<Fraction>()>& make_jacobian, const std::vector<Fraction>& needs,
                     EquilibriumFormula& formula) const;

 private:
  [[nodiscard]] Expr write(const Polynomial& polynomial) const;
  [[nodiscard]] Expr write_factored(const Fraction& value) const;
  [[nodiscard]] Fraction at_equilibrium(Fraction value) const;
  [[nodiscard]] Fraction with_zeros(Fraction value) const;
  [[nodiscard]] double present(const Expr& expr) const;
  void add_working(const Matrix<Fraction>& jacobian, const Matrix<Fraction>& polynomials,
                   EquilibriumFormula& formula) const;
  [[nodiscard]] SignReasoner::Requirement positive(const Fraction& value, SignReasoner& reasoner) const;
  [[nodiscard]] std::vector<EigenvalueFormula> roots_of(const std::vector<Fraction>& polynomial,
                                                        SignReasoner& reasoner) const;

  const Branch& branch_;
  const RingPointer& ring_;
  const Coordinates& coordinates_;
  const Simplifier& simplify_;
  bool keeps_working_;
  std::vector<Branch::Solved> solution_;
};

}  // namespace rxn
