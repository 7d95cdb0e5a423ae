#pragma once

#include <span>

#include "runtime/analysis/algebra/polynomial.hpp"

namespace rxn {

/// A quotient of polynomials in lowest terms, whose denominator is primitive.
class Fraction {
 public:
  Fraction(Polynomial polynomial);  // NOLINT(google-explicit-constructor)
  /// Throws std::domain_error if the denominator is zero.
  Fraction(const Polynomial& numerator, const Polynomial& denominator);

  [[nodiscard]] const Polynomial& numerator() const { return numerator_; }
  [[nodiscard]] const Polynomial& denominator() const { return denominator_; }
  [[nodiscard]] const RingPointer& ring() const { return numerator_.ring(); }
  [[nodiscard]] bool is_zero() const { return numerator_.is_zero(); }
  [[nodiscard]] bool has(std::size_t variable) const { return numerator_.has(variable) || denominator_.has(variable); }
  [[nodiscard]] std::size_t size() const { return numerator_.size() + denominator_.size(); }
  [[nodiscard]] Fraction derivative(std::size_t variable) const;
  [[nodiscard]] Fraction substitute(std::size_t variable, const Fraction& value) const;

  Fraction operator+(const Fraction& other) const;
  Fraction operator-() const;
  Fraction operator-(const Fraction& other) const { return *this + -other; }
  Fraction operator*(const Fraction& other) const;
  Fraction operator/(const Fraction& other) const;

 private:
  Polynomial numerator_, denominator_;
};

/// The polynomial with the value put in, times the power of the value's denominator that clears it.
Polynomial substitute_and_clear(const Polynomial& polynomial, std::size_t variable, const Fraction& value);

/// `first`, followed by the other atoms that the expressions are rational in. x^(3/2) is the cube of the atom x^(1/2).
std::vector<Expr> atoms_of(std::span<const Expr> expressions, std::vector<Expr> first = {});
/// The ring must have the expression's atoms.
Fraction to_fraction(const RingPointer& ring, const Expr& expr);
/// Multiplied out, with the terms of lowest degree first.
Expr to_expr(const Polynomial& polynomial);

}  // namespace rxn
