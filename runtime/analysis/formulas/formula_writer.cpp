#include "runtime/analysis/formulas/formula_writer.hpp"

#include <cmath>

#include "lang/symbolic/transform.hpp"
#include "runtime/analysis/algebra/matrices.hpp"

namespace rxn {

FormulaWriter::FormulaWriter(const Branch& branch, const Coordinates& coordinates, const Simplifier& simplify,
                             bool keeps_working)
    : branch_(branch),
      ring_(branch.ring()),
      coordinates_(coordinates),
      simplify_(simplify),
      keeps_working_(keeps_working),
      solution_(branch.solution()) {
  for (Branch::Solved& solved : solution_) solved.value = at_equilibrium(solved.value);
}

double FormulaWriter::present(const Expr& expr) const {
  return expr.has(Role::species) ? std::nan("") : simplify_.assumptions.present(expr);
}

Expr FormulaWriter::write(const Polynomial& polynomial) const {
  Expr expr = grouped(polynomial, [&](const Expr& part) { return present(part); });
  for (const Branch::Root& root : branch_.roots()) {
    if (polynomial.has(root.variable))
      expr = substitute(expr, ring_->atoms()[root.variable], sqrt(write_factored(root.radicand)));
  }
  return expr;
}

Expr FormulaWriter::write_factored(const Fraction& value) const {
  const Expr written = factored(
      value, [&](const Expr& expr) { return present(expr); }, [&](const Polynomial& factor) { return write(factor); });
  // √(r/g) for √(g·r)/g.
  const bool has_root =
      std::ranges::any_of(written.factors(), [](const Expr& factor) { return !factor.exponent().integer(); });
  return has_root && written.is(Kind::product) ? simplify_.shorter(written) : written;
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
  const bool is_imaginary = sign.factors.empty() ? sign.sign < 0 : present(write(radicand)) < 0;
  const Expr spread = write_factored(outside) * sqrt(write_factored(is_imaginary ? -radicand : radicand));
  return {{write_factored(centre), spread.value().sign() < 0 ? -spread : spread, is_imaginary}};
}

void FormulaWriter::add_working(const Matrix<Fraction>& jacobian, const Matrix<Fraction>& polynomials,
                                EquilibriumFormula& formula) const {
  const auto written = [&](const Fraction& value) { return write_factored(at_equilibrium(value)); };
  formula.jacobian = map_entries(jacobian, written);
  formula.characteristic = map_entries(polynomials, written);
}

void FormulaWriter::add_behaviour(const std::function<Matrix<Fraction>()>& make_jacobian,
                                  const std::vector<Fraction>& needs, EquilibriumFormula& formula) const {
  SignReasoner reasoner(branch_, [&](const Polynomial& polynomial) { return write(polynomial); });
  std::vector<SignReasoner::Requirement> requirements;
  for (const Fraction& need : needs) requirements.push_back(reasoner.positive(need));
  for (const Branch::Root& root : branch_.roots()) requirements.push_back(reasoner.positive(Fraction(root.radicand)));
  for (const Branch::Solved& solved : solution_) {
    if (branch_.signs()[solved.variable] != Sign::unknown && !solved.value.is_zero())
      requirements.push_back(reasoner.positive(solved.value));
  }
  formula.exists = reasoner.conclude(std::exchange(requirements, {}));
  if (formula.exists.outcome == Conditions::Outcome::never) return;

  std::vector<std::vector<Fraction>> polynomials;
  std::size_t zeros_along_family = formula.dimension;
  const Matrix<Fraction> slopes = make_jacobian();
  for (const Matrix<Fraction>& block : diagonal_blocks(slopes)) {
    if (block.size() > highest_hurwitz_degree) return;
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
  constexpr double share = 0.5;
  if (keeps_working_) {
    // The working must not change what else is found.
    const Budget before = *ring_->budget();
    succeeds([&] { add_working(slopes, polynomials, formula); });
    *ring_->budget() = before;
  }
  if (std::ranges::any_of(polynomials, [](const auto& polynomial) { return polynomial.size() > 3; })) return;
  if (slopes.size() == 2 && polynomials[0].size() == 3) {
    within_share(*ring_->budget(), share, [&] {
      const std::vector<Fraction>& a = polynomials[0];
      SignReasoner own = wherever_it_exists;
      formula.spirals = own.conclude({positive(a[0] * Polynomial(ring_, 4) - a[1] * a[1], own)});
    });
  }
  std::vector<EigenvalueFormula> eigenvalues;
  for (const auto& polynomial : polynomials)
    std::ranges::copy(roots_of(polynomial, wherever_it_exists), std::back_inserter(eigenvalues));
  formula.eigenvalues = std::move(eigenvalues);
}

}  // namespace rxn
