#include "lang/symbolic/rational.hpp"

#include <fmt/format.h>

#include <cmath>
#include <limits>
#include <stdexcept>
#include <type_traits>
#include <utility>

// FLINT defines macros, so it comes last.
#include "lang/symbolic/flint_headers.hpp"

namespace rxn {
namespace {

static_assert(std::is_same_v<fmpz, long>);

/// Most numbers in a model are small and whole, and skip the calls into FLINT. The product of two must still be a
/// number that FLINT keeps in place, with two bits of a long to spare.
bool is_small_whole(const Rational& value) {
  constexpr long largest = 1L << ((std::numeric_limits<long>::digits - 2) / 2);
  return value.is_integer() && std::abs(*value.flint_numerator()) <= largest;
}

std::string digits_of(const Rational& integer) {
  if (is_small_whole(integer)) return std::to_string(*integer.flint_numerator());
  std::string text(fmpz_sizeinbase(integer.flint_numerator(), 10) + 2, '\0');
  fmpz_get_str(text.data(), 10, integer.flint_numerator());
  text.resize(text.find('\0'));
  return text;
}

/// Writes digits × 10^exponent, with an exponent only where the zeros would be hard to count.
std::string place_point(std::string digits, long exponent) {
  while (digits.size() > 1 && digits.back() == '0') {
    digits.pop_back();
    ++exponent;
  }
  const long before_point = std::ssize(digits) + exponent;
  if (exponent > 5 || before_point < -3) {
    if (digits.size() > 1) digits.insert(1, ".");
    return fmt::format("{}e{}", digits, before_point - 1);
  }
  if (exponent >= 0) return digits + std::string(exponent, '0');
  if (before_point > 0) return digits.insert(before_point, ".");
  return "0." + std::string(-before_point, '0') + digits;
}

}  // namespace

Rational::Rational(long value) { fmpz_set_si(&numerator_, value); }

Rational::Rational(long numerator, long denominator) : Rational(numerator) { *this /= denominator; }

Rational::Rational(const Rational& other) {
  fmpz_init_set(&numerator_, &other.numerator_);
  fmpz_init_set(&denominator_, &other.denominator_);
}

Rational::Rational(Rational&& other) noexcept
    : numerator_(std::exchange(other.numerator_, 0)), denominator_(std::exchange(other.denominator_, 1)) {}

Rational& Rational::operator=(Rational other) noexcept {
  std::swap(numerator_, other.numerator_);
  std::swap(denominator_, other.denominator_);
  return *this;
}

Rational::~Rational() {
  fmpz_clear(&numerator_);
  fmpz_clear(&denominator_);
}

Rational Rational::from_decimal(std::string_view text) {
  const auto mark = text.find_first_of("eE");
  long exponent = mark == std::string_view::npos ? 0 : std::stol(std::string(text.substr(mark + 1)));
  std::string digits(text.substr(0, mark));
  if (const auto point = digits.find('.'); point != std::string::npos) {
    digits.erase(point, 1);
    exponent -= static_cast<long>(digits.size() - point);
  }
  Rational result;
  fmpz_set_str(&result.numerator_, digits.c_str(), 10);
  return exponent == 0 ? result : result * Rational(10).pow(exponent);
}

Rational Rational::from_double(double value) {
  if (!std::isfinite(value)) throw std::domain_error("a number is not finite");
  return from_decimal(fmt::format("{}", value));
}

Rational Rational::from_flint(const long* numerator, const long* denominator) {
  Rational result;
  fmpz_set(&result.numerator_, numerator);
  fmpz_set(&result.denominator_, denominator);
  return result;
}

int Rational::sign() const {
  if (COEFF_IS_MPZ(numerator_)) return fmpz_sgn(&numerator_);
  return static_cast<int>(numerator_ > 0) - static_cast<int>(numerator_ < 0);
}

Rational Rational::numerator() const {
  const fmpz one = 1;
  return from_flint(&numerator_, &one);
}

Rational Rational::denominator() const {
  const fmpz one = 1;
  return from_flint(&denominator_, &one);
}

Rational Rational::floor() const {
  Rational result;
  fmpz_fdiv_q(&result.numerator_, &numerator_, &denominator_);
  return result;
}

Rational Rational::pow(long exponent) const {
  if (exponent < 0) return (1 / *this).pow(-exponent);
  Rational result;
  fmpz_pow_ui(&result.numerator_, &numerator_, exponent);
  fmpz_pow_ui(&result.denominator_, &denominator_, exponent);
  return result;
}

std::optional<Rational> Rational::root(long degree) const {
  if (sign() < 0) return std::nullopt;
  Rational result;
  fmpz_root(&result.numerator_, &numerator_, degree);
  fmpz_root(&result.denominator_, &denominator_, degree);
  if (result.pow(degree) != *this) return std::nullopt;
  return result;
}

std::optional<long> Rational::to_long() const {
  if (!is_integer() || COEFF_IS_MPZ(numerator_)) return std::nullopt;
  return numerator_;
}

double Rational::to_double() const {
  if (is_small_whole(*this)) return static_cast<double>(numerator_);
  constexpr int mantissa_bits = 53;
  if (!COEFF_IS_MPZ(numerator_) && !COEFF_IS_MPZ(denominator_) && bits() <= mantissa_bits)
    return static_cast<double>(numerator_) / static_cast<double>(denominator_);
  const fmpq view{numerator_, denominator_};
  mpfr_t rounded;
  mpfr_init2(rounded, mantissa_bits);
  fmpq_get_mpfr(rounded, &view, MPFR_RNDN);
  const double result = mpfr_get_d(rounded, MPFR_RNDN);
  mpfr_clear(rounded);
  return result;
}

std::optional<std::string> Rational::to_decimal() const {
  if (is_integer()) return (sign() < 0 ? "-" : "") + place_point(digits_of(abs()), 0);
  const fmpz two = 2;
  const fmpz five = 5;
  Rational rest = denominator();
  const long twos = fmpz_remove(&rest.numerator_, &rest.numerator_, &two);
  const long fives = fmpz_remove(&rest.numerator_, &rest.numerator_, &five);
  if (!rest.is_one()) return std::nullopt;
  const long places = std::max(twos, fives);
  return (sign() < 0 ? "-" : "") + place_point(digits_of(abs() * Rational(10).pow(places)), -places);
}

std::size_t Rational::bits() const { return std::max(fmpz_bits(&numerator_), fmpz_bits(&denominator_)); }

std::size_t Rational::hash() const {
  if (is_small_whole(*this)) return numerator_;
  constexpr unsigned long prime = 2147483647;
  return (fmpz_fdiv_ui(&numerator_, prime) << 31U) ^ fmpz_fdiv_ui(&denominator_, prime);
}

Rational Rational::operator-() const {
  Rational result = *this;
  fmpz_neg(&result.numerator_, &result.numerator_);
  return result;
}

Rational& Rational::operator+=(const Rational& other) {
  if (is_small_whole(*this) && is_small_whole(other)) {
    numerator_ += other.numerator_;
  } else {
    _fmpq_add(&numerator_, &denominator_, &numerator_, &denominator_, &other.numerator_, &other.denominator_);
  }
  return *this;
}

Rational& Rational::operator-=(const Rational& other) { return *this += -other; }

Rational& Rational::operator*=(const Rational& other) {
  if (is_small_whole(*this) && is_small_whole(other)) {
    numerator_ *= other.numerator_;
  } else if (!other.is_one()) {
    _fmpq_mul(&numerator_, &denominator_, &numerator_, &denominator_, &other.numerator_, &other.denominator_);
  }
  return *this;
}

Rational& Rational::operator/=(const Rational& other) {
  if (other.is_zero()) throw std::domain_error("division by zero");
  if (other.is_integer() && std::abs(other.numerator_) == 1) return *this *= other;
  _fmpq_div(&numerator_, &denominator_, &numerator_, &denominator_, &other.numerator_, &other.denominator_);
  return *this;
}

bool Rational::operator==(const Rational& other) const {
  if (is_small_whole(*this)) return numerator_ == other.numerator_ && other.is_integer();
  return fmpz_equal(&numerator_, &other.numerator_) != 0 && fmpz_equal(&denominator_, &other.denominator_) != 0;
}

std::strong_ordering Rational::operator<=>(const Rational& other) const {
  if (is_small_whole(*this) && is_small_whole(other)) return numerator_ <=> other.numerator_;
  return _fmpq_cmp(&numerator_, &denominator_, &other.numerator_, &other.denominator_) <=> 0;
}

}  // namespace rxn
