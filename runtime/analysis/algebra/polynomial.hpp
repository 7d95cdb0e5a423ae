#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "lang/symbolic/expr.hpp"
#include "runtime/analysis/algebra/budget.hpp"

namespace rxn {

/// The variables of some polynomials. Each stands for an expression that is not rational in the others: a symbol,
/// a call or a root. All work on them is charged to the budget. A ring and its polynomials belong to one thread.
class Ring {
 public:
  struct Context;

  Ring(std::vector<Expr> atoms, std::shared_ptr<Budget> budget);
  Ring(const Ring&) = delete;
  Ring& operator=(const Ring&) = delete;
  ~Ring();

  [[nodiscard]] const std::vector<Expr>& atoms() const { return atoms_; }
  [[nodiscard]] std::size_t size() const { return atoms_.size(); }
  [[nodiscard]] std::size_t variable(const Expr& atom) const { return variables_.at(atom); }
  [[nodiscard]] const std::shared_ptr<Budget>& budget() const { return budget_; }
  [[nodiscard]] const Context& context() const { return *context_; }

 private:
  std::vector<Expr> atoms_;
  ExprMap<std::size_t> variables_;
  std::shared_ptr<Budget> budget_;
  std::unique_ptr<Context> context_;
};

using RingPointer = std::shared_ptr<const Ring>;
using Exponents = std::vector<long>;

/// An immutable polynomial over the rationals, with its terms in descending graded reverse lexicographic order.
/// Any operation may throw OverBudget.
class Polynomial {
 public:
  struct Data;
  struct Factorisation;

  Polynomial(const RingPointer& ring, const Rational& constant);
  explicit Polynomial(std::shared_ptr<const Data> data) : data_(std::move(data)) {}
  static Polynomial variable(const RingPointer& ring, std::size_t variable);
  static Polynomial monomial(const RingPointer& ring, const Exponents& exponents);

  [[nodiscard]] const RingPointer& ring() const;
  [[nodiscard]] const Data& data() const { return *data_; }
  /// The number of terms.
  [[nodiscard]] std::size_t size() const;
  [[nodiscard]] Rational coefficient(std::size_t term) const;
  [[nodiscard]] Exponents exponents(std::size_t term) const;
  [[nodiscard]] bool is_zero() const { return size() == 0; }
  [[nodiscard]] bool is_constant() const;
  [[nodiscard]] long degree(std::size_t variable) const;
  [[nodiscard]] bool has(std::size_t variable) const { return degree(variable) > 0; }
  [[nodiscard]] long total_degree() const;
  /// The variable, if this is a multiple of one.
  [[nodiscard]] std::optional<std::size_t> as_variable() const;
  /// Of its longest coefficient.
  [[nodiscard]] double bits() const;

  /// What multiplies variable^power.
  [[nodiscard]] Polynomial coefficient_of(std::size_t variable, long power) const;
  [[nodiscard]] Polynomial derivative(std::size_t variable) const;
  [[nodiscard]] Polynomial pow(long exponent) const;
  /// The multiple with coprime integer coefficients, the first of them positive.
  [[nodiscard]] Polynomial primitive() const;
  [[nodiscard]] std::optional<Polynomial> divided_by(const Polynomial& divisor) const;
  [[nodiscard]] Polynomial remainder(const std::vector<Polynomial>& divisors) const;
  [[nodiscard]] Polynomial gcd(const Polynomial& other) const;
  [[nodiscard]] Polynomial resultant(const Polynomial& other, std::size_t variable) const;
  /// Into primitive irreducible factors. Zero has none, and the constant 0.
  [[nodiscard]] Factorisation factor() const;

  Polynomial operator+(const Polynomial& other) const;
  Polynomial operator-(const Polynomial& other) const;
  Polynomial operator*(const Polynomial& other) const;
  Polynomial operator*(const Rational& factor) const;
  Polynomial operator-() const { return *this * -1; }
  bool operator==(const Polynomial& other) const;

 private:
  std::shared_ptr<const Data> data_;
};

struct Polynomial::Factorisation {
  Rational constant;
  std::vector<std::pair<Polynomial, long>> factors;
};

/// Evaluates in any kind of number that has + and *, and that `from_rational` can make.
template <class Number, class Convert>
Number evaluate_polynomial(const Polynomial& polynomial, const std::vector<Number>& values, Convert from_rational) {
  Number total = from_rational(0);
  for (std::size_t term = 0; term < polynomial.size(); ++term) {
    Number value = from_rational(polynomial.coefficient(term));
    const Exponents exponents = polynomial.exponents(term);
    for (std::size_t variable = 0; variable < exponents.size(); ++variable) {
      for (long i = 0; i < exponents[variable]; ++i) value = value * values[variable];
    }
    total = total + value;
  }
  return total;
}

}  // namespace rxn
