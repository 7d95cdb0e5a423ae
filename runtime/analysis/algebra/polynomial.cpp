#include "runtime/analysis/algebra/polynomial.hpp"

#include <algorithm>
#include <deque>

#include "runtime/analysis/algebra/flint.hpp"

namespace rxn {
namespace {

constexpr double call_cost = 20;

double length(const Polynomial& polynomial) { return static_cast<double>(polynomial.size()); }

/// Charges `cost`, then has `compute(result, context)` fill in a new polynomial.
template <class Compute>
Polynomial make(const RingPointer& ring, double cost, Compute compute) {
  ring->budget()->spend(call_cost + static_cast<double>(ring->size()) / 4 + cost);
  auto data = std::make_shared<Polynomial::Data>(ring);
  compute(data->flint, data->context());
  data->is_whole = true;
  return Polynomial(std::move(data));
}

/// FLINT gives up only on exponents too large for any budget.
void require(int succeeded) {
  if (succeeded == 0) throw OverBudget();
}

double linear_cost(const Polynomial& a) { return length(a) * product_cost(a.bits()); }

double quadratic_cost(const Polynomial& a, const Polynomial& b) {
  return length(a) * length(b) * product_cost((a.bits() + b.bits()) / 2);
}

/// Factoring and greatest common divisors work on dense images, so the degree counts as well as the terms.
double structure_cost(const Polynomial& a) {
  const auto degree = static_cast<double>(a.total_degree());
  return (length(a) + degree) * (1 + degree * degree) * product_cost(a.bits());
}

/// The subresultant sequence multiplies and divides about m·n times, on coefficients that grow to the result's size.
double resultant_cost(const Polynomial& a, const Polynomial& b, std::size_t variable) {
  const auto m = static_cast<double>(a.degree(variable));
  const auto n = static_cast<double>(b.degree(variable));
  double terms = 1;
  for (std::size_t other = 0; other < a.ring()->size(); ++other) {
    if (other != variable)
      terms *= 1 + m * static_cast<double>(b.degree(other)) + n * static_cast<double>(a.degree(other));
  }
  const double dense = 500 + (1 + m) * (1 + n) * terms * terms * product_cost(m * b.bits() + n * a.bits()) / 8;
  return std::min(dense, structure_cost(a) * structure_cost(b));
}

/// Whether it is a·x + b, where a and b have no common factor. It must have no monomial factor.
bool is_plainly_irreducible(const Polynomial& polynomial) {
  const Polynomial::Data& data = polynomial.data();
  std::optional<std::size_t> linear;
  for (std::size_t variable = 0; variable < polynomial.ring()->size(); ++variable) {
    if (polynomial.degree(variable) != 1) continue;
    std::size_t with_it = 0;
    for (slong term = 0; term < data.flint->zpoly->length; ++term)
      with_it += fmpq_mpoly_get_term_var_exp_ui(data.flint, term, static_cast<slong>(variable), data.context());
    if (with_it == 1 || with_it + 1 == polynomial.size()) return true;
    linear = variable;
  }
  return linear && polynomial.coefficient_of(*linear, 0).gcd(polynomial.coefficient_of(*linear, 1)).is_constant();
}

}  // namespace

Ring::Ring(std::vector<Expr> atoms, std::shared_ptr<Budget> budget)
    : atoms_(std::move(atoms)), budget_(std::move(budget)), context_(std::make_unique<Context>()) {
  // FLINT needs at least one variable.
  if (atoms_.empty()) atoms_.push_back(Expr::symbol(Role::local, 0, "unused"));
  for (std::size_t i = 0; i < atoms_.size(); ++i) variables_.emplace(atoms_[i], i);
  fmpq_mpoly_ctx_init(context_->flint, std::ssize(atoms_), ORD_DEGREVLEX);
}

Ring::~Ring() { fmpq_mpoly_ctx_clear(context_->flint); }

Polynomial::Polynomial(const RingPointer& ring, const Rational& constant)
    : Polynomial(make(ring, 0, [value = view(constant)](auto* result, auto* context) {
        fmpq_mpoly_set_fmpq(result, &value, context);
      })) {}

Polynomial Polynomial::variable(const RingPointer& ring, std::size_t variable) {
  return make(ring, 0,
              [&](auto* result, auto* context) { fmpq_mpoly_gen(result, static_cast<slong>(variable), context); });
}

Polynomial Polynomial::monomial(const RingPointer& ring, const Exponents& exponents) {
  const std::vector<ulong> powers(exponents.begin(), exponents.end());
  const fmpq one{1, 1};
  return make(ring, 0,
              [&](auto* result, auto* context) { fmpq_mpoly_set_coeff_fmpq_ui(result, &one, powers.data(), context); });
}

const RingPointer& Polynomial::ring() const { return data_->ring; }

std::size_t Polynomial::size() const { return fmpq_mpoly_length(data_->flint, data_->context()); }

Rational Polynomial::coefficient(std::size_t term) const {
  Owned<fmpq> value;
  fmpq_mpoly_get_term_coeff_fmpq(value, data_->flint, static_cast<slong>(term), data_->context());
  return to_rational(value);
}

Exponents Polynomial::exponents(std::size_t term) const {
  Exponents exponents(ring()->size());
  fmpq_mpoly_get_term_exp_si(exponents.data(), data_->flint, static_cast<slong>(term), data_->context());
  return exponents;
}

bool Polynomial::is_constant() const { return fmpq_mpoly_is_fmpq(data_->flint, data_->context()) != 0; }

long Polynomial::degree(std::size_t variable) const {
  if (data_->degrees.empty()) {
    data_->degrees.resize(ring()->size());
    fmpq_mpoly_degrees_si(data_->degrees.data(), data_->flint, data_->context());
  }
  return data_->degrees[variable];
}

long Polynomial::total_degree() const { return fmpq_mpoly_total_degree_si(data_->flint, data_->context()); }

std::optional<std::size_t> Polynomial::as_variable() const {
  if (size() != 1 || total_degree() != 1) return std::nullopt;
  std::size_t variable = 0;
  while (!has(variable)) ++variable;
  return variable;
}

double Polynomial::bits() const { return std::abs(static_cast<double>(fmpz_mpoly_max_bits(data_->flint->zpoly))); }

Polynomial Polynomial::coefficient_of(std::size_t variable, long power) const {
  const auto index = static_cast<slong>(variable);
  const auto exponent = static_cast<ulong>(power);
  return make(ring(), linear_cost(*this), [&](auto* result, auto* context) {
    fmpq_mpoly_get_coeff_vars_ui(result, data_->flint, &index, &exponent, 1, context);
  });
}

Polynomial Polynomial::derivative(std::size_t variable) const {
  return make(ring(), linear_cost(*this), [&](auto* result, auto* context) {
    fmpq_mpoly_derivative(result, data_->flint, static_cast<slong>(variable), context);
  });
}

Polynomial Polynomial::pow(long exponent) const {
  if (exponent == 0) return {ring(), 1};
  Polynomial result = *this;
  for (long i = 1; i < exponent; ++i) result = result * *this;
  return result;
}

Polynomial Polynomial::primitive() const {
  if (is_zero() || fmpq_is_one(data_->flint->content) != 0) return *this;
  return make(ring(), length(*this), [&](auto* result, auto* context) {
    fmpq_mpoly_set(result, data_->flint, context);
    fmpq_one(result->content);
  });
}

std::optional<Polynomial> Polynomial::divided_by(const Polynomial& divisor) const {
  bool divides = false;
  Polynomial quotient = make(ring(), quadratic_cost(*this, divisor), [&](auto* result, auto* context) {
    divides = fmpq_mpoly_divides(result, data_->flint, divisor.data_->flint, context) != 0;
  });
  return divides ? std::optional(std::move(quotient)) : std::nullopt;
}

Polynomial Polynomial::remainder(const std::vector<Polynomial>& divisors) const {
  if (divisors.empty() || is_zero()) return *this;
  std::deque<Data> quotients;
  std::vector<fmpq_mpoly_struct*> quotient_pointers;
  std::vector<fmpq_mpoly_struct*> divisor_pointers;
  for (const Polynomial& divisor : divisors) {
    quotient_pointers.push_back(quotients.emplace_back(ring()).flint);
    divisor_pointers.push_back(const_cast<fmpq_mpoly_struct*>(divisor.data_->flint));  // FLINT only reads them.
  }
  Polynomial rest = make(ring(), call_cost * static_cast<double>(divisors.size()), [&](auto* result, auto* context) {
    fmpq_mpoly_divrem_ideal(quotient_pointers.data(), result, data_->flint, divisor_pointers.data(),
                            std::ssize(divisors), context);
  });
  // The work shows only afterwards, in the quotients.
  double cost = 0;
  double longest = 0;
  for (std::size_t i = 0; i < divisors.size(); ++i) {
    const fmpq_mpoly_struct* quotient = quotients[i].flint;
    if (quotient->zpoly->length == 0) continue;
    longest = std::max({longest, divisors[i].bits(), static_cast<double>(fmpq_height_bits(quotient->content)),
                        std::abs(static_cast<double>(fmpz_mpoly_max_bits(quotient->zpoly)))});
    cost += static_cast<double>(quotient->zpoly->length) * (length(divisors[i]) + call_cost);
  }
  ring()->budget()->spend(cost * (4 + product_cost(longest)));
  return rest;
}

Polynomial Polynomial::gcd(const Polynomial& other) const {
  const double cost = size() == 1 || other.size() == 1 ? length(*this) + length(other)
                                                       : 500 + 5 * (structure_cost(*this) + structure_cost(other));
  return make(ring(), cost, [&](auto* result, auto* context) {
    require(fmpq_mpoly_gcd(result, data_->flint, other.data_->flint, context));
  });
}

Polynomial Polynomial::resultant(const Polynomial& other, std::size_t variable) const {
  return make(ring(), resultant_cost(*this, other, variable), [&](auto* result, auto* context) {
    require(fmpq_mpoly_resultant(result, data_->flint, other.data_->flint, static_cast<slong>(variable), context));
  });
}

Polynomial::Factorisation Polynomial::factor() const {
  if (is_constant()) return {is_zero() ? 0 : coefficient(0), {}};
  if (total_degree() == 1) return {to_rational(data_->flint->content), {{primitive(), 1}}};
  // Most of a model's polynomials are this plain, and FLINT takes long to see it.
  const Polynomial common = make(ring(), linear_cost(*this), [&](auto* result, auto* context) {
    fmpq_mpoly_term_content(result, data_->flint, context);
  });
  const Polynomial rest = common.is_constant() ? *this : divided_by(common).value();
  if (size() == 1 || is_plainly_irreducible(rest)) {
    Factorisation plain{to_rational(data_->flint->content), {}};
    for (std::size_t i = 0; i < ring()->size(); ++i) {
      if (common.has(i)) plain.factors.emplace_back(variable(ring(), i), common.degree(i));
    }
    if (size() > 1) plain.factors.emplace_back(rest.primitive(), 1);
    return plain;
  }
  ring()->budget()->spend(2000 + 20 * structure_cost(*this));
  const auto* context = data_->context();
  const auto clear = [context](fmpq_mpoly_factor_struct* factors) {
    if (!flint_has_failed()) fmpq_mpoly_factor_clear(factors, context);
  };
  fmpq_mpoly_factor_t found;
  fmpq_mpoly_factor_init(found, context);
  const std::unique_ptr<fmpq_mpoly_factor_struct, decltype(clear)> owner(found, clear);
  require(fmpq_mpoly_factor(found, data_->flint, context));
  require(fmpq_mpoly_factor_make_integral(found, context));
  Factorisation result{to_rational(found->constant), {}};
  for (slong i = 0; i < found->num; ++i) {
    result.factors.emplace_back(
        make(ring(), 0, [&](auto* factor, auto*) { fmpq_mpoly_swap(factor, found->poly + i, context); }),
        fmpz_get_si(found->exp + i));
  }
  return result;
}

Polynomial Polynomial::operator+(const Polynomial& other) const {
  return make(ring(), linear_cost(*this) + linear_cost(other),
              [&](auto* result, auto* context) { fmpq_mpoly_add(result, data_->flint, other.data_->flint, context); });
}

Polynomial Polynomial::operator-(const Polynomial& other) const { return *this + -other; }

Polynomial Polynomial::operator*(const Polynomial& other) const {
  return make(ring(), 2 * quadratic_cost(*this, other),
              [&](auto* result, auto* context) { fmpq_mpoly_mul(result, data_->flint, other.data_->flint, context); });
}

Polynomial Polynomial::operator*(const Rational& factor) const {
  const fmpq value = view(factor);
  return make(ring(), length(*this) + product_cost(static_cast<double>(factor.bits())),
              [&](auto* result, auto* context) { fmpq_mpoly_scalar_mul_fmpq(result, data_->flint, &value, context); });
}

bool Polynomial::operator==(const Polynomial& other) const {
  return fmpq_mpoly_equal(data_->flint, other.data_->flint, data_->context()) != 0;
}

}  // namespace rxn
