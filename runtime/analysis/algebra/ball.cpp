#include "runtime/analysis/algebra/ball.hpp"

#include <algorithm>

#include "runtime/analysis/algebra/flint.hpp"

namespace rxn {
namespace {

template <class Compute>
Ball make(long precision, Compute compute) {
  auto data = std::make_shared<Ball::Data>();
  compute(static_cast<acb_struct*>(data->flint));
  return {std::move(data), precision};
}

using Unary = void (*)(acb_struct*, const acb_struct*, slong);
using Binary = void (*)(acb_struct*, const acb_struct*, const acb_struct*, slong);

Ball combine(Binary operation, const Ball& a, const Ball& b) {
  const long precision = std::max(a.precision(), b.precision());
  return make(precision, [&](acb_struct* result) { operation(result, a.data().flint, b.data().flint, precision); });
}

Unary smooth_function(Function function) {
  switch (function) {
    case Function::exp: return acb_exp;
    case Function::log: return acb_log;
    case Function::sin: return acb_sin;
    case Function::cos: return acb_cos;
    case Function::tan: return acb_tan;
    case Function::tanh: return acb_tanh;
    case Function::sinh: return acb_sinh;
    case Function::cosh: return acb_cosh;
    case Function::asin: return acb_asin;
    case Function::acos: return acb_acos;
    case Function::atan: return acb_atan;
    case Function::asinh: return acb_asinh;
    case Function::acosh: return acb_acosh;
    case Function::atanh: return acb_atanh;
    default: return [](acb_struct* result, const acb_struct*, slong) { acb_indeterminate(result); };
  }
}

}  // namespace

Ball::Ball(const Rational& value, long precision)
    : Ball(make(precision, [&, exact = view(value)](acb_struct* result) { acb_set_fmpq(result, &exact, precision); })) {
}

Ball::Ball(std::complex<double> value, long precision)
    : Ball(make(precision, [&](acb_struct* result) { acb_set_d_d(result, value.real(), value.imag()); })) {}

Ball Ball::pi(long precision) {
  return make(precision, [&](acb_struct* result) { acb_const_pi(result, precision); });
}

bool Ball::is_finite() const { return acb_is_finite(data_->flint) != 0; }
bool Ball::is_zero() const { return acb_is_zero(data_->flint) != 0; }
bool Ball::may_be_zero() const { return !is_finite() || acb_contains_zero(data_->flint) != 0; }
bool Ball::is_real() const { return acb_is_real(data_->flint) != 0; }
int Ball::sign() const { return arb_sgn_nonzero(&data_->flint->real); }
bool Ball::is_accurate(long bits) const { return is_finite() && acb_rel_accuracy_bits(data_->flint) >= bits; }
bool Ball::overlaps(const Ball& other) const { return acb_overlaps(data_->flint, other.data_->flint) != 0; }

std::complex<double> Ball::middle() const {
  return {arf_get_d(&data_->flint->real.mid, ARF_RND_NEAR), arf_get_d(&data_->flint->imag.mid, ARF_RND_NEAR)};
}

std::pair<Rational, Rational> Ball::bounds() const {
  Owned<arf_struct> low;
  Owned<arf_struct> high;
  arb_get_interval_arf(low, high, &data_->flint->real, precision_);
  const auto exactly = [](const arf_struct* bound) {
    Owned<fmpq> value;
    arf_get_fmpq(value, bound);
    return to_rational(value);
  };
  return {exactly(low), exactly(high)};
}

Interval Ball::range() const {
  Owned<arf_struct> low;
  Owned<arf_struct> high;
  arb_get_interval_arf(low, high, &data_->flint->real, precision_);
  return {arf_get_d(low, ARF_RND_FLOOR), arf_get_d(high, ARF_RND_CEIL)};
}

bool Ball::has_inside(const Ball& other) const {
  return other.is_real() && arb_contains_interior(&data_->flint->real, &other.data_->flint->real) != 0;
}

Ball Ball::centre() const {
  return make(precision_, [&](acb_struct* result) { acb_get_mid(result, data_->flint); });
}

Ball Ball::widened(const Ball& error) const {
  return make(precision_, [&](acb_struct* result) {
    acb_set(result, data_->flint);
    arb_add_error(&result->real, &error.data_->flint->real);
  });
}

Ball Ball::real() const {
  return make(precision_, [&](acb_struct* result) { acb_set_arb(result, &data_->flint->real); });
}

Ball Ball::conjugate() const {
  return make(precision_, [&](acb_struct* result) { acb_conj(result, data_->flint); });
}

Ball Ball::inverse() const { return pow(-1); }

Ball Ball::pow(long exponent) const {
  return make(precision_, [&](acb_struct* result) { acb_pow_si(result, data_->flint, exponent, precision_); });
}

Ball Ball::pow(const Ball& exponent) const { return combine(acb_pow, *this, exponent); }

Ball Ball::apply(Function function) const {
  if (function == Function::log10)
    return apply(Function::log) * Ball(Rational(10), precision_).apply(Function::log).inverse();
  if (function == Function::rounded) return *this;
  return make(precision_, [&](acb_struct* result) { smooth_function(function)(result, data_->flint, precision_); });
}

Ball Ball::operator+(const Ball& other) const { return combine(acb_add, *this, other); }
Ball Ball::operator-(const Ball& other) const { return combine(acb_sub, *this, other); }
Ball Ball::operator*(const Ball& other) const { return combine(acb_mul, *this, other); }

Ball Ball::operator-() const {
  return make(precision_, [&](acb_struct* result) { acb_neg(result, data_->flint); });
}

std::optional<std::vector<Ball>> isolate_roots(const std::vector<Ball>& coefficients) {
  const long degree = std::ssize(coefficients) - 1;
  const long precision = coefficients.back().precision();
  std::vector<Ball> roots;
  if (degree == 0) return roots;
  if (coefficients.back().may_be_zero()) return std::nullopt;
  if (degree == 1) return std::vector{-coefficients[0] * coefficients[1].inverse()};
  Owned<acb_poly_struct> polynomial;
  for (long i = 0; i <= degree; ++i) acb_poly_set_coeff_acb(polynomial, i, coefficients[i].data().flint);
  const BallVector found(degree);
  if (acb_poly_find_roots(found.data(), polynomial, nullptr, precision + 4 * degree, precision) < degree)
    return std::nullopt;
  for (long i = 0; i < degree; ++i) roots.push_back(found.at(i, precision));
  for (Ball& root : roots) {
    // The mirror image of a root is a root. If only this ball can hold it, the root is its own mirror image.
    const Ball mirror = root.conjugate();
    if (!mirror.overlaps(root)) continue;
    if (std::ranges::count_if(roots, [&](const Ball& other) { return mirror.overlaps(other); }) > 1)
      return std::nullopt;
    root = root.real();
  }
  return roots;
}

}  // namespace rxn
