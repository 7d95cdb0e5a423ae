#include "runtime/analysis/formulas/formula_writer.hpp"

#include "lang/symbolic/transform.hpp"
#include "runtime/analysis/algebra/matrices.hpp"

namespace rxn {
namespace {

constexpr std::size_t largest_block = 4;

/// What must all be positive for the roots of a monic polynomial to have negative real parts (Hurwitz).
std::vector<Fraction> hurwitz_terms(const std::vector<Fraction>& a) {
  switch (a.size() - 1) {
    case 0: return {};
    case 1: return {a[0]};
    case 2: return {a[0], a[1]};
    case 3: return {a[0], a[2], a[2] * a[1] - a[0]};
    default: return {a[0], a[3], a[3] * a[2] - a[1], (a[3] * a[2] - a[1]) * a[1] - a[3] * a[3] * a[0]};
  }
}

/// Takes small square factors out of a positive integer, and gives their root.
Rational take_squares(Rational& integer) {
  Rational outside = 1;
  constexpr long largest_tried = 100;
  for (long factor = 2; factor <= largest_tried; ++factor) {
    for (; (integer / (factor * factor)).is_integer(); outside *= factor) integer /= factor * factor;
  }
  if (const auto root = integer.root(2)) outside *= std::exchange(integer, 1) / *root;
  return outside;
}

}  // namespace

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

FormulaWriter::FormulaWriter(const Branch& branch, const Coordinates& coordinates,
                             std::function<double(const Expr&)> present)
    : branch_(branch),
      ring_(branch.ring()),
      coordinates_(coordinates),
      present_(std::move(present)),
      solution_(branch.solution()) {
  for (Branch::Solved& solved : solution_) solved.value = at_equilibrium(solved.value);
}

Expr FormulaWriter::write(const Polynomial& polynomial) const {
  Expr expr = to_expr(polynomial);
  for (const Branch::Root& root : branch_.roots()) {
    if (polynomial.has(root.variable))
      expr = substitute(expr, ring_->atoms()[root.variable], sqrt(write_factored(root.radicand)));
  }
  return expr;
}

Expr FormulaWriter::write_factored(const Fraction& value) const {
  std::vector<Expr> parts;
  int sign = 1;
  std::optional<std::size_t> last_odd_sum;
  for (const int side : {-1, 1}) {
    const auto [constant, factors] = (side > 0 ? value.numerator() : value.denominator()).factor();
    parts.push_back(power(constant.abs(), side));
    sign *= constant.sign();
    for (const auto& [factor, times] : factors) {
      const double now = factor.size() == 1 ? 1 : present_(write(factor));
      const bool flips = now < 0 || (!(now > 0) && factor.coefficient(factor.size() - 1).sign() < 0);
      const bool is_mixed =
          factor.size() > 1 && evident_sign(factor, std::vector(ring_->size(), Sign::positive)) == Sign::unknown;
      if (flips && is_mixed && times % 2 == 1) sign = -sign;
      if (is_mixed && times == 1) last_odd_sum = parts.size();
      parts.push_back(power(write(flips && is_mixed ? -factor : factor), Rational(side * times)));
    }
  }
  // A minus sign goes into a difference where there is one.
  if (sign < 0 && last_odd_sum) {
    Expr& part = parts[*last_odd_sum];
    part = power(expand(-part.base()), part.exponent());
    sign = 1;
  }
  parts.emplace_back(sign);
  return product(std::move(parts));
}

Fraction FormulaWriter::at_equilibrium(Fraction value) const {
  for (const Branch::Solved& solved : solution_) value = value.substitute(solved.variable, solved.value);
  const auto reduced = [&](const Polynomial& above, const Polynomial& below) {
    return Fraction(branch_.reduce_roots(above), branch_.reduce_roots(below));
  };
  for (auto root = branch_.roots().rbegin(); root != branch_.roots().rend(); ++root) {
    value = reduced(value.numerator(), value.denominator());
    if (!value.denominator().has(root->variable)) continue;
    const Polynomial conjugate = value.denominator().coefficient_of(root->variable, 0) * 2 - value.denominator();
    const Fraction rational = reduced(value.numerator() * conjugate, value.denominator() * conjugate);
    if (rational.size() <= value.size() + 1) value = rational;
  }
  return value;
}

Fraction FormulaWriter::with_zeros(Fraction value) const {
  for (const Branch::Solved& solved : solution_) {
    if (solved.value.is_zero()) value = value.substitute(solved.variable, solved.value);
  }
  return value;
}

EquilibriumFormula FormulaWriter::location() const {
  EquilibriumFormula formula{.state = {}, .dimension = branch_.unknowns().size()};
  for (const std::size_t free : branch_.unknowns()) formula.state.emplace(free, ring_->atoms()[free]);
  for (const Branch::Solved& solved : solution_) formula.state.emplace(solved.variable, write_factored(solved.value));
  if (formula.dimension == 0) return formula;
  for (const Branch::Solved& solved : branch_.solution(false)) {
    formula.conditions.push_back(ring_->atoms()[solved.variable] - write_factored(solved.value));
  }
  return formula;
}

/// In terms of the state, where signs are easiest to see. Where x·g = 0 with x not zero, the row is x·∇g.
Matrix<Fraction> FormulaWriter::jacobian(const std::vector<Fraction>& rates) const {
  Matrix<Fraction> matrix;
  for (const std::size_t species : coordinates_.independent) {
    const Fraction x = Polynomial::variable(ring_, species);
    const bool factors = !with_zeros(x).is_zero() && rates[species].numerator().coefficient_of(species, 0).is_zero();
    const Fraction rate = factors ? rates[species] / x : rates[species];
    auto& row = matrix.emplace_back();
    for (const auto& direction : coordinates_.directions) {
      Fraction slope = Polynomial(ring_, 0);
      for (const auto& [column, weight] : direction) {
        if (rate.has(column)) slope = slope + rate.derivative(column) * to_fraction(ring_, weight);
      }
      slope = with_zeros(factors ? slope * x : slope);
      row.push_back(branch_.unknowns().empty() ? slope : at_equilibrium(slope));
    }
  }
  return matrix;
}

/// Factors that are positive because the amounts are, are dropped before the formulas go in.
SignReasoner::Requirement FormulaWriter::positive(const Fraction& value, SignReasoner& reasoner) const {
  std::vector<Sign> signs = branch_.signs();
  std::ranges::replace(signs, Sign::non_negative, Sign::positive);
  const auto [constant, factors] = (value.numerator() * value.denominator()).factor();
  Fraction rest = Polynomial(ring_, constant.sign());
  for (const auto& [factor, times] : factors) {
    const Sign sign = evident_sign(factor, signs);
    if (sign == Sign::negative && times % 2 == 1) rest = -rest;
    if (!is_strict(sign)) rest = rest * at_equilibrium(factor.pow(2 - times % 2));
  }
  return reasoner.positive(rest);
}

std::vector<EigenvalueFormula> FormulaWriter::roots_of(const std::vector<Fraction>& polynomial,
                                                       SignReasoner& reasoner) const {
  if (polynomial.size() == 2) return {{write_factored(at_equilibrium(-polynomial[0]))}};
  const Fraction centre = at_equilibrium(polynomial[1] * Polynomial(ring_, {-1, 2}));
  const Fraction square = at_equilibrium(centre * centre - polynomial[0]);
  const auto [outside, radicand] = square_root(square);
  if (radicand == Polynomial(ring_, 1)) return {{write_factored(centre + outside)}, {write_factored(centre - outside)}};
  const auto sign = reasoner.positive(Fraction(radicand));
  const bool is_imaginary = sign.factors.empty() ? sign.sign < 0 : present_(write(radicand)) < 0;
  const Expr spread = write_factored(outside) * sqrt(write_factored(is_imaginary ? -radicand : radicand));
  return {{write_factored(centre), spread.value().sign() < 0 ? -spread : spread, is_imaginary}};
}

void FormulaWriter::add_behaviour(const std::vector<Fraction>& rates, EquilibriumFormula& formula) const {
  SignReasoner reasoner(branch_, [&](const Polynomial& polynomial) { return write(polynomial); });
  std::vector<SignReasoner::Requirement> requirements;
  for (const Branch::Root& root : branch_.roots()) requirements.push_back(reasoner.positive(Fraction(root.radicand)));
  for (const Branch::Solved& solved : solution_) {
    if (branch_.signs()[solved.variable] != Sign::unknown && !solved.value.is_zero())
      requirements.push_back(reasoner.positive(solved.value));
  }
  formula.exists = reasoner.conclude(std::exchange(requirements, {}));
  if (formula.exists.outcome == Conditions::Outcome::never) return;

  std::vector<std::vector<Fraction>> polynomials;
  std::size_t zeros_along_family = formula.dimension;
  for (const Matrix<Fraction>& block : diagonal_blocks(jacobian(rates))) {
    if (block.size() > largest_block) return;
    auto polynomial =
        characteristic_polynomial(block, [&](const Rational& value) { return Fraction(Polynomial(ring_, value)); });
    for (; zeros_along_family > 0 && polynomial.front().is_zero(); --zeros_along_family)
      polynomial.erase(polynomial.begin());
    for (const Fraction& term : hurwitz_terms(polynomial)) requirements.push_back(positive(term, reasoner));
    if (polynomial.size() > 1) polynomials.push_back(std::move(polynomial));
  }
  // With no eigenvalue at all, nothing draws a state back.
  if (polynomials.empty()) return;
  SignReasoner wherever_it_exists = reasoner;
  formula.stable = reasoner.conclude(requirements);
  if (std::ranges::any_of(polynomials, [](const auto& polynomial) { return polynomial.size() > 3; })) return;
  std::vector<EigenvalueFormula> eigenvalues;
  for (const auto& polynomial : polynomials)
    std::ranges::copy(roots_of(polynomial, wherever_it_exists), std::back_inserter(eigenvalues));
  formula.eigenvalues = std::move(eigenvalues);
}

}  // namespace rxn
