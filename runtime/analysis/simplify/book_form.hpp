#pragma once

#include <functional>

#include "runtime/analysis/algebra/fraction.hpp"

/// Exact results in the form that a book would print.
namespace rxn {

/// About how much there is to read: a letter counts 2, and a number or a pair of brackets 1.
std::size_t reading_length(const Expr& expr);

/// Writes a polynomial for the reader.
using PolynomialWriter = std::function<Expr(const Polynomial&)>;
/// An expression's value, or NaN.
using PresentValue = std::function<double(const Expr&)>;

/// The shortest of several ways to group the terms, as in β·σ − (μ + σ)·(μ + γ) and b − a − (a + b)³.
Expr grouped(const Polynomial& polynomial, const PresentValue& present);

/// As a product of irreducible factors, each turned so that it is positive at present.
Expr factored(const Fraction& value, const PresentValue& present, const PolynomialWriter& write);

/// √value as outside·√radicand, up to its sign, with no square left in the radicand.
struct SquareRoot {
  Fraction outside;
  Polynomial radicand;
};
SquareRoot square_root(const Fraction& value);

/// Each term times the factor, which leaves the terms' own brackets as they are.
Expr distributed(const Expr& factor, const Expr& terms);

}  // namespace rxn
