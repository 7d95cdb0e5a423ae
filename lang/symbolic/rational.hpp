#pragma once

#include <compare>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace rxn {

/// An exact fraction of any size, in lowest terms. Small ones need no allocation.
class Rational {
 public:
  Rational() = default;
  Rational(long value);  // NOLINT(google-explicit-constructor): every integer is a fraction
  Rational(long numerator, long denominator);
  Rational(const Rational& other);
  Rational(Rational&& other) noexcept;
  Rational& operator=(Rational other) noexcept;
  ~Rational();

  /// Reads digits with an optional point and exponent. The caller bounds the exponent.
  static Rational from_decimal(std::string_view text);
  /// The shortest decimal that rounds to the finite `value`, so that 0.1 gives 1/10.
  static Rational from_double(double value);
  /// Copies two FLINT integers that are already in lowest terms.
  static Rational from_flint(const long* numerator, const long* denominator);

  [[nodiscard]] int sign() const;
  [[nodiscard]] bool is_zero() const { return numerator_ == 0; }
  [[nodiscard]] bool is_one() const { return numerator_ == 1 && denominator_ == 1; }
  [[nodiscard]] bool is_integer() const { return denominator_ == 1; }
  [[nodiscard]] Rational numerator() const;
  [[nodiscard]] Rational denominator() const;
  [[nodiscard]] Rational abs() const { return sign() < 0 ? -*this : *this; }
  [[nodiscard]] Rational floor() const;
  /// A negative exponent needs a non-zero base.
  [[nodiscard]] Rational pow(long exponent) const;
  /// The exact non-negative root, if there is one.
  [[nodiscard]] std::optional<Rational> root(long degree) const;
  [[nodiscard]] std::optional<long> to_long() const;
  /// The nearest double.
  [[nodiscard]] double to_double() const;
  /// Exact decimal text such as "0.15" or "2e-9"; none for 1/3.
  [[nodiscard]] std::optional<std::string> to_decimal() const;
  [[nodiscard]] std::size_t bits() const;
  [[nodiscard]] std::size_t hash() const;

  /// The two FLINT integers, for the exact algebra.
  [[nodiscard]] const long* flint_numerator() const { return &numerator_; }
  [[nodiscard]] const long* flint_denominator() const { return &denominator_; }

  Rational operator-() const;
  Rational& operator+=(const Rational& other);
  Rational& operator-=(const Rational& other);
  Rational& operator*=(const Rational& other);
  /// Throws std::domain_error for a zero divisor.
  Rational& operator/=(const Rational& other);
  friend Rational operator+(Rational a, const Rational& b) { return a += b; }
  friend Rational operator-(Rational a, const Rational& b) { return a -= b; }
  friend Rational operator*(Rational a, const Rational& b) { return a *= b; }
  friend Rational operator/(Rational a, const Rational& b) { return a /= b; }
  bool operator==(const Rational& other) const;
  std::strong_ordering operator<=>(const Rational& other) const;

 private:
  // FLINT's fmpz is a long, which keeps its headers and their macros out of this one.
  long numerator_ = 0;
  long denominator_ = 1;
};

}  // namespace rxn
