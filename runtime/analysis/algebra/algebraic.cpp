#include "runtime/analysis/algebra/algebraic.hpp"

#include "runtime/analysis/algebra/flint.hpp"

namespace rxn {
namespace {

constexpr long first_precision = 128;

double bits_of(const fmpq_poly_struct* polynomial) {
  return static_cast<double>(std::max<long>(std::abs(_fmpz_vec_max_bits(polynomial->coeffs, polynomial->length)),
                                            static_cast<long>(fmpz_bits(polynomial->den))));
}

double cost_of(const fmpq_poly_struct* polynomial) {
  return 20 + static_cast<double>(polynomial->length) * product_cost(bits_of(polynomial));
}

Algebraic in_field(std::shared_ptr<const NumberField> field, Univariate value) {
  if (field && fmpq_poly_degree(value) >= fmpq_poly_degree(field->minimal->rational)) {
    field->minimal->budget->spend(cost_of(value) * static_cast<double>(value->length));
    fmpq_poly_rem(value, value, field->minimal->rational);
  }
  if (fmpq_poly_degree(value) < 1) field = nullptr;
  return Algebraic(std::make_shared<const Algebraic::Data>(Algebraic::Data{std::move(field), std::move(value)}));
}

}  // namespace

void NumberField::Minimal::refine(long wanted) {
  if (wanted <= precision) return;
  const long degree = fmpz_poly_degree(integral);
  budget->spend(300 * static_cast<double>(degree * degree) * product_cost(static_cast<double>(wanted)));
  const BallVector all(degree);
  arb_fmpz_poly_complex_roots(all.data(), integral, 0, wanted);
  precision = wanted;
  roots.clear();
  for (long i = 0; i < degree && acb_is_real(all.data() + i) != 0; ++i) roots.push_back(all.at(i, wanted));
}

Algebraic::Algebraic(const Rational& value) {
  auto data = std::make_shared<Data>();
  const fmpq exact = view(value);
  fmpq_poly_set_fmpq(data->value, &exact);
  data_ = std::move(data);
}

bool Algebraic::is_zero() const { return data_->value->length == 0; }

int Algebraic::sign() const { return enclose(2).sign(); }

std::optional<Rational> Algebraic::rational() const {
  if (data_->field) return std::nullopt;
  Owned<fmpq> value;
  fmpq_poly_get_coeff_fmpq(value, data_->value, 0);
  return to_rational(value);
}

long Algebraic::degree() const { return data_->field ? fmpq_poly_degree(data_->field->minimal->rational) : 1; }

Ball Algebraic::enclose(long bits) const {
  if (const auto exact = rational()) return {*exact, std::max(bits + 2, first_precision)};
  NumberField::Minimal& minimal = *data_->field->minimal;
  // The number is not zero, so some precision is enough.
  for (long precision = std::max(minimal.precision, first_precision);; precision *= 2) {
    if (precision <= bits) continue;
    minimal.refine(precision);
    minimal.budget->spend(20 * static_cast<double>(degree()) * product_cost(static_cast<double>(precision)));
    auto result = std::make_shared<Ball::Data>();
    arb_struct* value = &result->flint->real;
    _arb_fmpz_poly_evaluate_arb(value, data_->value->coeffs, data_->value->length,
                                &minimal.roots[data_->field->root].data().flint->real, precision);
    arb_div_fmpz(value, value, data_->value->den, precision);
    if (Ball ball(std::move(result), precision); ball.is_accurate(bits)) return ball;
  }
}

double Algebraic::to_double() const { return enclose(first_precision / 2).middle().real(); }

Algebraic Algebraic::inverse() const {
  if (const auto exact = rational()) return 1 / *exact;
  const NumberField::Minimal& minimal = *data_->field->minimal;
  const auto size = static_cast<double>(degree());
  const double bits = size * (bits_of(data_->value) + bits_of(minimal.rational));
  // FLINT builds each coefficient of the answer one prime at a time, which takes the square of its length.
  minimal.budget->spend(size * size * product_cost(bits) + size * bits * bits / 8192);
  Univariate one;
  Univariate result;
  Univariate cofactor;
  fmpq_poly_xgcd(one, result, cofactor, data_->value, minimal.rational);
  return in_field(data_->field, std::move(result));
}

Algebraic Algebraic::operator+(const Algebraic& other) const {
  if (is_zero() || other.is_zero()) return is_zero() ? other : *this;
  const auto& field = data_->field ? data_->field : other.data_->field;
  if (field) field->minimal->budget->spend(2 * (cost_of(data_->value) + cost_of(other.data_->value)));
  Univariate result;
  fmpq_poly_add(result, data_->value, other.data_->value);
  return in_field(field, std::move(result));
}

Algebraic Algebraic::operator*(const Algebraic& other) const {
  if (is_zero() || other.is_zero()) return is_zero() ? *this : other;
  const auto& field = data_->field ? data_->field : other.data_->field;
  if (field) field->minimal->budget->spend(4 * (cost_of(data_->value) + cost_of(other.data_->value)));
  Univariate result;
  fmpq_poly_mul(result, data_->value, other.data_->value);
  return in_field(field, std::move(result));
}

Algebraic value_at(const Polynomial& polynomial, const ExactPoint& point) {
  polynomial.ring()->budget()->spend(50 * static_cast<double>(polynomial.size()));
  return evaluate_polynomial(polynomial, point, [](const Rational& value) { return Algebraic(value); });
}

int sign_at(const Polynomial& polynomial, const ExactPoint& point) {
  polynomial.ring()->budget()->spend(50 * static_cast<double>(polynomial.size() + point.size()));
  std::vector<Ball> balls;
  for (std::size_t i = 0; i < point.size(); ++i)
    balls.push_back((polynomial.has(i) ? point[i] : Algebraic()).enclose(first_precision / 2));
  const int sign =
      evaluate_polynomial(polynomial, balls, [](const Rational& value) { return Ball(value, first_precision); }).sign();
  return sign != 0 ? sign : value_at(polynomial, point).sign();
}

std::vector<std::vector<Algebraic>> points_at_real_roots(const Univariate& polynomial,
                                                         const std::vector<Univariate>& coordinates,
                                                         const std::shared_ptr<Budget>& budget) {
  budget->spend(2000 + 20 * cost_of(polynomial) * static_cast<double>(polynomial->length));
  Owned<fmpz_poly_struct> integral;
  fmpq_poly_get_numerator(integral, polynomial);
  Owned<fmpz_poly_factor_struct> factors;
  fmpz_poly_factor(factors, integral);
  std::vector<std::vector<Algebraic>> points;
  for (slong f = 0; f < factors->num; ++f) {
    auto minimal = std::make_shared<NumberField::Minimal>();
    minimal->budget = budget;
    fmpz_poly_set(minimal->integral, factors->p + f);
    fmpq_poly_set_fmpz_poly(minimal->rational, minimal->integral);
    const bool is_linear = fmpz_poly_degree(minimal->integral) == 1;
    if (!is_linear) minimal->refine(first_precision);
    for (std::size_t root = 0; root < (is_linear ? 1 : minimal->roots.size()); ++root) {
      const auto field = std::make_shared<const NumberField>(NumberField{minimal, root});
      auto& point = points.emplace_back();
      for (const Univariate& coordinate : coordinates) {
        Univariate copy;
        fmpq_poly_set(copy, coordinate);
        point.push_back(in_field(field, std::move(copy)));
      }
    }
  }
  return points;
}

}  // namespace rxn
