#pragma once

#include "runtime/analysis/algebra/ball.hpp"
#include "runtime/analysis/algebra/polynomial.hpp"

namespace rxn {

/// An exact real algebraic number. Those in one operation must be rational or come from the same solution.
/// Any operation may throw OverBudget.
class Algebraic {
 public:
  struct Data;

  Algebraic(const Rational& value = 0);  // NOLINT(google-explicit-constructor)
  explicit Algebraic(std::shared_ptr<const Data> data) : data_(std::move(data)) {}

  [[nodiscard]] bool is_zero() const;
  [[nodiscard]] int sign() const;
  [[nodiscard]] std::optional<Rational> rational() const;
  /// Of the field that it lies in.
  [[nodiscard]] long degree() const;
  /// Accurate to at least `bits`.
  [[nodiscard]] Ball enclose(long bits) const;
  [[nodiscard]] double to_double() const;
  /// Throws std::domain_error for zero.
  [[nodiscard]] Algebraic inverse() const;

  Algebraic operator+(const Algebraic& other) const;
  Algebraic operator-(const Algebraic& other) const { return *this + -other; }
  Algebraic operator*(const Algebraic& other) const;
  Algebraic operator-() const { return *this * Rational(-1); }

 private:
  std::shared_ptr<const Data> data_;
};

/// A value for each variable of a ring.
using ExactPoint = std::vector<Algebraic>;

Algebraic value_at(const Polynomial& polynomial, const ExactPoint& point);
/// Tries an enclosure first, which is much quicker.
int sign_at(const Polynomial& polynomial, const ExactPoint& point);

}  // namespace rxn
