#pragma once

#include "runtime/analysis/algebra/fraction.hpp"
#include "runtime/analysis/algebra/null_space.hpp"

namespace rxn {

/// A basis of the coefficients c with Σ cᵢ·columnᵢ = 0 at all states and times. They are functions of the parameters.
std::vector<SparseVector<Fraction>> symbolic_relations(const std::vector<Fraction>& columns);
/// The same with rational coefficients, which hold for all values of the parameters.
std::vector<SparseVector<Rational>> rational_relations(const std::vector<Fraction>& columns);
/// The same for expressions of any size, by matching like terms. It misses what only a common denominator reveals.
std::vector<SparseVector<Rational>> termwise_relations(std::span<const Expr> columns);

/// The multiple whose entries are polynomials without a common factor, and whose first entry leads with a plus.
SparseVector<Expr> without_denominators(const SparseVector<Fraction>& vector);
/// The multiple whose entries are coprime integers, and whose first is positive.
SparseVector<Rational> without_denominators(SparseVector<Rational> vector);

/// With each irrational constant, such as log(2), rounded to 16 digits.
Expr with_constants_rounded(const Expr& expr);

}  // namespace rxn
