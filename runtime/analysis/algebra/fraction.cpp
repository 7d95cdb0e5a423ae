#include "runtime/analysis/algebra/fraction.hpp"

#include <algorithm>
#include <numeric>

#include "lang/symbolic/transform.hpp"

namespace rxn {
namespace {

/// A power as a whole power of something that is rational in the atoms, or of a root.
std::optional<std::pair<Expr, long>> as_whole_power(const Expr& expr) {
  constexpr long highest_power = 200;
  if (!expr.is(Kind::power) || !expr[1].is(Kind::number)) return std::nullopt;
  const auto times = expr[1].value().numerator().to_long();
  if (!times || std::abs(*times) > highest_power || (*times == 1 && !expr[1].integer())) return std::nullopt;
  return std::pair(power(expr[0], 1 / expr[1].value().denominator()), *times);
}

bool is_atom(const Expr& expr) {
  return expr.is(Kind::symbol) || expr.is(Kind::call) || (expr.is(Kind::power) && !as_whole_power(expr));
}

Polynomial exact_quotient(const Polynomial& a, const Polynomial& divisor) { return a.divided_by(divisor).value_or(a); }

}  // namespace

Fraction::Fraction(Polynomial polynomial) : numerator_(std::move(polynomial)), denominator_(ring(), 1) {}

Fraction::Fraction(const Polynomial& numerator, const Polynomial& denominator)
    : numerator_(numerator), denominator_(denominator) {
  if (denominator.is_zero()) throw std::domain_error("division by zero");
  if (!denominator.is_constant()) {
    if (const Polynomial common = numerator.gcd(denominator); !common.is_constant()) {
      numerator_ = exact_quotient(numerator, common);
      denominator_ = exact_quotient(denominator, common);
    }
  }
  const Polynomial primitive = denominator_.primitive();
  const Rational scale = primitive.coefficient(0) / denominator_.coefficient(0);
  if (!scale.is_one()) numerator_ = numerator_ * scale;
  denominator_ = primitive;
}

Fraction Fraction::derivative(std::size_t variable) const {
  if (!denominator_.has(variable)) return {numerator_.derivative(variable), denominator_};
  return {numerator_.derivative(variable) * denominator_ - numerator_ * denominator_.derivative(variable),
          denominator_.pow(2)};
}

Fraction Fraction::substitute(std::size_t variable, const Fraction& value) const {
  if (!has(variable)) return *this;
  const long excess = numerator_.degree(variable) - denominator_.degree(variable);
  return {substitute_and_clear(numerator_, variable, value) * value.denominator_.pow(std::max(-excess, 0L)),
          substitute_and_clear(denominator_, variable, value) * value.denominator_.pow(std::max(excess, 0L))};
}

Fraction Fraction::operator+(const Fraction& other) const {
  if (is_zero() || other.is_zero()) return is_zero() ? other : *this;
  if (denominator_ == other.denominator_) return {numerator_ + other.numerator_, denominator_};
  return {numerator_ * other.denominator_ + other.numerator_ * denominator_, denominator_ * other.denominator_};
}

Fraction Fraction::operator-() const {
  Fraction negated = *this;
  negated.numerator_ = -numerator_;
  return negated;
}

Fraction Fraction::operator*(const Fraction& other) const {
  return {numerator_ * other.numerator_, denominator_ * other.denominator_};
}

Fraction Fraction::operator/(const Fraction& other) const {
  return {numerator_ * other.denominator_, denominator_ * other.numerator_};
}

Polynomial substitute_and_clear(const Polynomial& polynomial, std::size_t variable, const Fraction& value) {
  if (!polynomial.has(variable)) return polynomial;
  if (value.is_zero()) return polynomial.coefficient_of(variable, 0);
  Polynomial result = polynomial.coefficient_of(variable, polynomial.degree(variable));
  Polynomial scale = value.denominator();
  for (long power = polynomial.degree(variable) - 1; power >= 0; --power) {
    result = result * value.numerator() + polynomial.coefficient_of(variable, power) * scale;
    if (power > 0) scale = scale * value.denominator();
  }
  return result;
}

std::vector<Expr> atoms_of(std::span<const Expr> expressions, std::vector<Expr> first) {
  ExprMap<bool> known;
  for (const Expr& atom : first) known.emplace(atom, true);
  const std::function<bool(const Expr&)> collect = [&](const Expr& part) {
    if (const auto whole = as_whole_power(part)) {
      visit(whole->first, collect);
      return false;
    }
    if (is_atom(part) && known.emplace(part, true).second) first.push_back(part);
    // What stands under a root may be needed, to say what the root is.
    return !part.is(Kind::call);
  };
  for (const Expr& expr : expressions) visit(expr, collect);
  return first;
}

Fraction to_fraction(const RingPointer& ring, const Expr& expr) {
  if (expr.is(Kind::number)) return Polynomial(ring, expr.value());
  if (is_atom(expr)) return Polynomial::variable(ring, ring->variable(expr));
  if (const auto whole = as_whole_power(expr)) {
    const Fraction base = to_fraction(ring, whole->first);
    const Polynomial above = base.numerator().pow(std::abs(whole->second));
    const Polynomial below = base.denominator().pow(std::abs(whole->second));
    return whole->second < 0 ? Fraction(below, above) : Fraction(above, below);
  }
  Fraction result = to_fraction(ring, expr[0]);
  for (const Expr& operand : expr.operands().subspan(1)) {
    result = expr.is(Kind::sum) ? result + to_fraction(ring, operand) : result * to_fraction(ring, operand);
  }
  return expr.value().is_one() ? result : result * Polynomial(ring, expr.value());
}

Expr to_expr(const Polynomial& polynomial) {
  std::vector<std::pair<long, Expr>> terms;
  for (std::size_t term = 0; term < polynomial.size(); ++term) {
    std::vector<Expr> factors{polynomial.coefficient(term)};
    const Exponents exponents = polynomial.exponents(term);
    for (std::size_t i = 0; i < exponents.size(); ++i) {
      if (exponents[i] > 0) factors.push_back(power(polynomial.ring()->atoms()[i], Rational(exponents[i])));
    }
    terms.emplace_back(std::reduce(exponents.begin(), exponents.end()), product(std::move(factors)));
  }
  std::ranges::stable_sort(terms, {}, &std::pair<long, Expr>::first);
  std::vector<Expr> ordered;
  for (auto& [degree, term] : terms) ordered.push_back(std::move(term));
  return sum(std::move(ordered));
}

}  // namespace rxn
