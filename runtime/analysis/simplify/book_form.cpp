#include "runtime/analysis/simplify/book_form.hpp"

#include <map>
#include <numeric>

#include "runtime/analysis/algebra/signs.hpp"

namespace rxn {
namespace {

/// Takes small square factors out of a positive integer, and gives their root.
Rational take_squares(Rational& integer) {
  Rational outside = 1;
  constexpr long largest_tried = 100;
  for (long factor = 2; factor <= largest_tried && integer >= factor * factor; ++factor) {
    for (; (integer / (factor * factor)).is_integer(); outside *= factor) integer /= factor * factor;
  }
  if (const auto root = integer.root(2)) outside *= std::exchange(integer, 1) / *root;
  return outside;
}

bool has_both_signs(const Polynomial& polynomial) {
  return evident_sign(polynomial, std::vector(polynomial.ring()->size(), Sign::positive)) == Sign::unknown;
}

/// The factors, each turned to be positive at present, with the sign as the last part.
struct TurnedFactors {
  std::vector<Expr> parts;
  std::optional<std::size_t> last_difference;
};

TurnedFactors turned_factors(const Fraction& value, const PresentValue& present, const PolynomialWriter& write) {
  std::vector<Expr> parts;
  int sign = 1;
  std::optional<std::size_t> last_difference;
  for (const int side : {-1, 1}) {
    const auto [constant, factors] = (side > 0 ? value.numerator() : value.denominator()).factor();
    parts.push_back(power(constant.abs(), side));
    sign *= constant.sign();
    for (const auto& [factor, times] : factors) {
      Expr written = factor.size() == 1 && !factor.ring()->atoms()[*factor.as_variable()].is(Role::local)
                         ? to_expr(factor)
                         : write(factor);
      if (factor.size() > 1 && has_both_signs(factor)) {
        const double now = present(written);
        if (now < 0 || (!(now > 0) && factor.coefficient(factor.size() - 1).sign() < 0)) {
          written = distributed(-1, written);
          if (times % 2 == 1) sign = -sign;
        }
        if (times == 1) last_difference = parts.size();
      }
      parts.push_back(power(written, Rational(side * times)));
    }
  }
  parts.emplace_back(sign);
  return {std::move(parts), last_difference};
}

class Grouping {
 public:
  explicit Grouping(const PresentValue& present) : present_(present) {}

  Expr shortest(const Polynomial& polynomial, int depth) {
    Expr plain = to_expr(polynomial);
    constexpr std::size_t most_terms = 40;
    if (polynomial.size() < 2 || polynomial.total_degree() < 2 || polynomial.size() > most_terms) return plain;
    if (const auto known = done_.find(plain); known != done_.end()) return known->second;
    const auto write = [&](const Polynomial& factor) { return regrouped(factor, depth); };
    Expr found = product(turned_factors(polynomial, present_, write).parts);
    if ((-found).is(Kind::sum)) found = distributed(-1, -found);
    // A factor says more than the terms do, so it wins a tie.
    return done_[plain] = reading_length(found) <= reading_length(plain) ? found : plain;
  }

 private:
  /// Of an irreducible polynomial.
  Expr regrouped(const Polynomial& polynomial, int depth) {
    Expr best = to_expr(polynomial);
    if (polynomial.size() < 3 || polynomial.total_degree() < 2 || depth == 0) return best;
    // Gains set against losses are worth a letter more than any other grouping.
    std::size_t lead = 0;
    const auto consider = [&](const Expr& candidate) {
      if (reading_length(candidate) + lead >= reading_length(best)) return false;
      best = candidate;
      lead = 0;
      return true;
    };
    const auto split_by = [&](const std::function<long(const Exponents&, int sign)>& key) {
      std::map<long, Polynomial> parts;
      for (std::size_t k = 0; k < polynomial.size(); ++k) {
        const Exponents exponents = polynomial.exponents(k);
        const Polynomial term = Polynomial::monomial(polynomial.ring(), exponents) * polynomial.coefficient(k);
        const auto [entry, is_new] = parts.emplace(key(exponents, polynomial.coefficient(k).sign()), term);
        if (!is_new) entry->second = entry->second + term;
      }
      if (parts.size() == 1 || parts.size() == polynomial.size()) return false;
      std::vector<Expr> terms;
      for (const auto& [number, part] : parts) terms.push_back(shortest(part, depth - 1));
      return consider(sum(std::move(terms)));
    };
    if (split_by([](const Exponents&, int sign) { return -sign; })) lead = 2;
    split_by([](const Exponents& exponents, int) { return std::reduce(exponents.begin(), exponents.end()); });
    for (const std::size_t x : commonest_variables(polynomial)) {
      split_by([&](const Exponents& exponents, int) { return exponents[x]; });
      if (const auto square = with_square_completed(polynomial, x, depth)) consider(*square);
    }
    return best;
  }

  static std::vector<std::size_t> commonest_variables(const Polynomial& polynomial) {
    std::vector<std::size_t> uses(polynomial.ring()->size());
    for (std::size_t k = 0; k < polynomial.size(); ++k) {
      const Exponents exponents = polynomial.exponents(k);
      for (std::size_t i = 0; i < uses.size(); ++i) uses[i] += exponents[i] > 0 ? 1 : 0;
    }
    std::vector<std::size_t> variables;
    for (std::size_t i = 0; i < uses.size(); ++i) {
      if (uses[i] > 1) variables.push_back(i);
    }
    std::ranges::stable_sort(variables, std::greater(), [&](std::size_t i) { return uses[i]; });
    constexpr std::size_t most_tried = 5;
    variables.resize(std::min(variables.size(), most_tried));
    return variables;
  }

  /// ±(a·x + b)² + c, which is how a discriminant is known.
  std::optional<Expr> with_square_completed(const Polynomial& polynomial, std::size_t x, int depth) {
    if (polynomial.degree(x) != 2 || polynomial.coefficient_of(x, 1).is_zero()) return std::nullopt;
    const Polynomial leading = polynomial.coefficient_of(x, 2);
    if (leading.size() > 1) return std::nullopt;
    const auto [outside, radicand] = square_root(leading);
    if (!radicand.is_constant() || !radicand.coefficient(0).abs().is_one()) return std::nullopt;
    const auto shift = polynomial.coefficient_of(x, 1).divided_by(outside.numerator() * radicand * 2);
    if (!shift) return std::nullopt;
    const Polynomial root = outside.numerator() * Polynomial::variable(polynomial.ring(), x) + *shift;
    for (std::size_t k = 0; k < root.size(); ++k) {
      if (!root.coefficient(k).is_integer()) return std::nullopt;
    }
    return radicand.coefficient(0) * power(shortest(root, depth - 1), 2) +
           shortest(polynomial - radicand * root * root, depth - 1);
  }

  const PresentValue& present_;
  ExprMap<Expr> done_;
};

}  // namespace

std::size_t reading_length(const Expr& expr) {
  if (expr.is(Kind::symbol)) return 2;
  std::size_t length = expr.is(Kind::number) || expr.is(Kind::call) || !expr.value().abs().is_one() ? 1 : 0;
  for (const Expr& operand : expr.operands()) {
    const bool only_divides = expr.is(Kind::power) && operand == Expr(-1);
    if (!only_divides) length += reading_length(operand) + (operand.is(Kind::sum) ? 1 : 0);
  }
  return length;
}

Expr grouped(const Polynomial& polynomial, const PresentValue& present) {
  constexpr std::size_t long_polynomial = 16;
  const int depth = polynomial.size() > long_polynomial ? 1 : 3;
  constexpr double share = 0.2;
  Expr result = to_expr(polynomial);
  if (polynomial.size() > 1)
    within_share(*polynomial.ring()->budget(), share, [&] { result = Grouping(present).shortest(polynomial, depth); });
  return result;
}

Expr distributed(const Expr& factor, const Expr& terms) {
  std::vector<Expr> scaled;
  for (const Expr& term : terms.terms()) scaled.push_back(factor * term);
  return sum(std::move(scaled));
}

Expr factored(const Fraction& value, const PresentValue& present, const PolynomialWriter& write) {
  auto [parts, last_difference] = turned_factors(value, present, write);
  // A minus sign goes into a difference where there is one.
  if (!parts.back().is_one() && last_difference) {
    Expr& part = parts[*last_difference];
    part = power(distributed(-1, part.base()), part.exponent());
    parts.pop_back();
  }
  return product(std::move(parts));
}

SquareRoot square_root(const Fraction& value) {
  const RingPointer& ring = value.ring();
  if (value.is_zero()) return {value, Polynomial(ring, 1)};
  const auto [constant, factors] = (value.numerator() * value.denominator()).factor();
  Rational integer = constant.numerator().abs() * constant.denominator();
  Polynomial outside(ring, take_squares(integer) / constant.denominator());
  Polynomial radicand(ring, integer * constant.sign());
  for (const auto& [factor, power] : factors) {
    outside = outside * factor.pow(power / 2);
    radicand = radicand * factor.pow(power % 2);
  }
  return {{outside, value.denominator()}, radicand};
}

}  // namespace rxn
