#pragma once

#include "runtime/analysis/simplify/assumptions.hpp"
#include "runtime/analysis/simplify/book_form.hpp"

namespace rxn {

/// Brings expressions to lowest terms and writes them as a book would. It knows the laws of exp, log and powers, as far
/// as the assumed signs allow them. It throws OverBudget, and std::domain_error for what is undefined.
class Simplifier {
 public:
  /// The assumptions must outlive it.
  Simplifier(const Assumptions& taken, std::shared_ptr<Budget> work) : assumptions(taken), budget(std::move(work)) {}

  Expr operator()(const Expr& expr) const;
  /// The same, unless the expression is shorter as it stands.
  [[nodiscard]] Expr shorter(const Expr& expr) const;
  /// A ring with the atoms of all these, after the `first`. The others are in the model's order.
  [[nodiscard]] RingPointer ring_for(std::span<const Expr> expressions, std::vector<Expr> first = {}) const;
  [[nodiscard]] Expr write(const Fraction& value) const;

  const Assumptions& assumptions;
  std::shared_ptr<Budget> budget;

 private:
  [[nodiscard]] Expr with_atoms_simplified(const Expr& expr) const;
  [[nodiscard]] Expr of_power(const Expr& base, const Expr& exponent) const;
  [[nodiscard]] Expr of_exponential(const Expr& argument) const;
  [[nodiscard]] Expr of_logarithm(const Expr& argument) const;

  /// The same radicands and divisors come up again and again.
  mutable ExprMap<Expr> groupings_;
};

/// The factors of a product that have the symbol, and the others with its coefficient.
std::pair<Expr, Expr> split_on(const Expr& term, const Expr& symbol);

/// The terms of the expanded expression by their factors that have the symbol: each such part with what multiplies it.
std::vector<std::pair<Expr, Expr>> collected_in(const Expr& expr, const Expr& symbol);

}  // namespace rxn
