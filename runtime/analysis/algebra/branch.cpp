#include "runtime/analysis/algebra/branch.hpp"

#include <algorithm>

#include "lang/symbolic/transform.hpp"

namespace rxn {
namespace {

bool is_among(const Polynomial& polynomial, const std::vector<Polynomial>& list) {
  return std::ranges::find(list, polynomial) != list.end();
}

bool is_at_most_zero(Sign sign) { return sign == Sign::negative || sign == Sign::non_positive; }

}  // namespace

Branch::Branch(RingPointer ring, std::vector<Sign> signs, std::vector<std::size_t> unknowns,
               std::vector<Polynomial>* assumed)
    : ring_(std::move(ring)), signs_(std::move(signs)), unknowns_(std::move(unknowns)), assumed_(assumed) {}

std::size_t Branch::count_unknowns(const Polynomial& polynomial) const {
  return std::ranges::count_if(unknowns_, [&](std::size_t variable) { return polynomial.has(variable); });
}

bool Branch::is_assumed_nonzero(const Polynomial& polynomial) const {
  if (count_unknowns(polynomial) > 0) return false;
  if (assumed_ != nullptr && !polynomial.is_constant() && !is_among(polynomial, *assumed_))
    assumed_->push_back(polynomial);
  return true;
}

bool Branch::is_nonzero(const Polynomial& factor) const {
  return is_assumed_nonzero(factor) || is_among(factor, nonzero_) || is_strict(evident_sign(factor, signs_));
}

Polynomial Branch::reduce_roots(Polynomial polynomial) const {
  for (auto root = roots_.rbegin(); root != roots_.rend(); ++root) {
    if (polynomial.degree(root->variable) < 2) continue;
    Polynomial reduced(ring_, 0);
    for (long power = 0; power <= polynomial.degree(root->variable); ++power) {
      reduced = reduced + polynomial.coefficient_of(root->variable, power) * root->radicand.pow(power / 2) *
                              Polynomial::variable(ring_, root->variable).pow(power % 2);
    }
    polynomial = reduced;
  }
  return polynomial;
}

void Branch::add_root(Root root) {
  signs_[root.variable] = Sign::positive;
  roots_.push_back(std::move(root));
}

void Branch::require_zero(const Polynomial& polynomial, bool is_law) { add_equation({polynomial}, is_law); }

void Branch::add_equation(const std::vector<Polynomial>& alternatives, bool is_law,
                          std::vector<Polynomial> irreducible) {
  if (is_impossible_ || std::ranges::any_of(alternatives, &Polynomial::is_zero)) return;
  for (const Polynomial& alternative : alternatives) {
    if (is_strict(evident_sign(alternative, signs_)) || is_assumed_nonzero(alternative)) continue;
    for (const auto& [factor, power] : alternative.factor().factors) {
      if (!is_among(factor, irreducible)) irreducible.push_back(factor);
    }
  }
  std::ranges::stable_sort(irreducible, {}, &Polynomial::size);
  is_impossible_ = irreducible.empty();
  if (std::ranges::find(equations_, irreducible, &Equation::factors) == equations_.end())
    equations_.push_back({std::move(irreducible), is_law});
}

void Branch::require_nonzero(const Polynomial& polynomial) {
  if (polynomial.is_zero()) is_impossible_ = true;
  if (is_impossible_ || is_assumed_nonzero(polynomial)) return;
  for (const auto& [factor, power] : polynomial.factor().factors) {
    if (is_assumed_nonzero(factor) || is_among(factor, nonzero_)) continue;
    nonzero_.push_back(factor);
    if (const auto variable = factor.as_variable(); variable && signs_[*variable] == Sign::non_negative)
      signs_[*variable] = Sign::positive;
  }
}

void Branch::assign(std::size_t variable, const Fraction& value, bool by_law) {
  std::erase(unknowns_, variable);
  solved_.push_back({variable, value, by_law});
  const auto put_in = [&](const Polynomial& polynomial) {
    return reduce_roots(substitute_and_clear(polynomial, variable, value));
  };
  const auto has_variable = [&](const Polynomial& polynomial) { return polynomial.has(variable); };
  std::vector<Polynomial> changed;
  std::ranges::copy_if(nonzero_, std::back_inserter(changed), has_variable);
  std::erase_if(nonzero_, has_variable);
  for (const Polynomial& polynomial : changed) require_nonzero(put_in(polynomial));
  for (Equation& equation : std::exchange(equations_, {})) {
    changed.clear();
    for (const Polynomial& factor : equation.factors) {
      if (has_variable(factor)) changed.push_back(put_in(factor));
    }
    std::erase_if(equation.factors, has_variable);
    add_equation(changed, equation.is_law, std::move(equation.factors));
  }
  if (signs_[variable] == Sign::unknown || value.is_zero()) return;
  const Sign above = evident_sign(value.numerator(), signs_);
  const Sign below = evident_sign(value.denominator(), signs_);
  if (above != Sign::unknown && below != Sign::unknown && is_at_most_zero(above) != is_at_most_zero(below))
    require_zero(value.numerator());
}

bool Branch::simplify() {
  for (auto equation = equations_.begin(); equation != equations_.end(); ++equation) {
    std::erase_if(equation->factors, [&](const Polynomial& factor) { return is_nonzero(factor); });
    if (equation->factors.empty()) is_impossible_ = true;
    if (is_impossible_) return false;
    if (equation->factors.size() > 1) continue;
    const Polynomial polynomial = equation->factors[0];
    if (const auto variable = polynomial.as_variable()) {
      assign(*variable, Polynomial(ring_, 0));
      return true;
    }
    if (evident_sign(polynomial, signs_) == Sign::unknown) continue;
    // Terms of one sign add up to zero only if each is zero.
    equations_.erase(equation);
    for (std::size_t term = 0; term < polynomial.size(); ++term)
      require_zero(Polynomial::monomial(ring_, polynomial.exponents(term)));
    return true;
  }
  return false;
}

void Branch::split(const Visitor& visit) const {
  Branch rest = *this;
  while (true) {
    ring_->budget()->spend(100 * static_cast<double>(1 + rest.equations_.size() + rest.solved_.size()));
    while (!rest.is_impossible_ && rest.simplify()) {
    }
    if (rest.is_impossible_) return;
    const auto choice =
        std::ranges::find_if(rest.equations_, [](const Equation& equation) { return equation.factors.size() > 1; });
    if (choice == rest.equations_.end()) return visit(rest);
    const Polynomial factor = choice->factors.front();
    Branch vanishing = rest;
    vanishing.equations_[choice - rest.equations_.begin()].factors = {factor};
    vanishing.split(visit);
    rest.require_nonzero(factor);
  }
}

std::vector<Polynomial> Branch::equations() const {
  std::vector<Polynomial> list;
  for (const Equation& equation : equations_) {
    if (!is_among(equation.factors.front(), list)) list.push_back(equation.factors.front());
  }
  return list;
}

std::optional<Branch::Pivot> Branch::best_pivot() const {
  std::optional<Pivot> best;
  std::tuple<Pivot::Coefficient, bool, bool, std::size_t> least;
  for (std::size_t e = 0; e < equations_.size(); ++e) {
    const Polynomial& polynomial = equations_[e].factors.front();
    for (auto variable = unknowns_.rbegin(); variable != unknowns_.rend(); ++variable) {
      if (polynomial.degree(*variable) != 1) continue;
      const Polynomial coefficient = polynomial.coefficient_of(*variable, 1);
      auto kind = is_nonzero(coefficient.primitive()) ? Pivot::Coefficient::nonzero : Pivot::Coefficient::may_vanish;
      if (count_unknowns(coefficient) == 0) kind = Pivot::Coefficient::fixed;
      std::size_t growth = 0;
      for (const Equation& other : equations_) {
        const long degree = &other == &equations_[e] ? 0 : other.factors.front().degree(*variable);
        growth += degree * degree * polynomial.size() * count_unknowns(polynomial);
      }
      const auto cost =
          std::tuple(kind, polynomial.total_degree() > 1 && count_unknowns(polynomial) > 1 && !equations_[e].is_law,
                     equations_[e].is_law, growth);
      if (best && cost >= least) continue;
      best = {e, *variable, kind};
      least = cost;
    }
  }
  return best;
}

void Branch::eliminate(const Pivot& pivot, const Visitor& visit) const {
  const Equation& equation = equations_[pivot.equation];
  const Polynomial coefficient = equation.factors.front().coefficient_of(pivot.variable, 1);
  const Polynomial rest = equation.factors.front().coefficient_of(pivot.variable, 0);
  Branch regular = *this;
  regular.equations_.erase(regular.equations_.begin() + static_cast<std::ptrdiff_t>(pivot.equation));
  Branch vanishing = regular;
  regular.require_nonzero(coefficient);
  regular.assign(pivot.variable, Fraction(-rest, coefficient), equation.is_law);
  regular.split(visit);
  if (pivot.coefficient != Pivot::Coefficient::may_vanish) return;
  vanishing.require_zero(coefficient);
  vanishing.require_zero(rest);
  vanishing.split(visit);
}

Branch Branch::without(const Polynomial& equation) const {
  Branch rest = *this;
  std::erase_if(rest.equations_, [&](const Equation& each) { return each.factors.front() == equation; });
  return rest;
}

void Branch::reduce(const Polynomial& dividend, const Polynomial& divisor, std::size_t variable,
                    const Visitor& visit) const {
  const Polynomial x = Polynomial::variable(ring_, variable);
  const long degree = divisor.degree(variable);
  const Polynomial leading = divisor.coefficient_of(variable, degree);
  Polynomial rest = dividend;
  for (long power = rest.degree(variable); power >= degree; power = rest.degree(variable))
    rest = rest * leading - divisor * rest.coefficient_of(variable, power) * x.pow(power - degree);
  Branch regular = without(dividend);
  regular.require_nonzero(leading);
  regular.require_zero(rest);
  regular.split(visit);
  Branch vanishing = without(divisor);
  vanishing.require_zero(leading);
  vanishing.require_zero(divisor - leading * x.pow(degree));
  vanishing.split(visit);
}

std::vector<Branch::Solved> Branch::solution(bool through_laws) const {
  std::vector<Solved> result = solved_;
  if (!through_laws) std::erase_if(result, [](const Solved& each) { return each.by_law; });
  for (std::size_t i = result.size(); i-- > 0;) {
    Fraction& value = result[i].value;
    for (std::size_t later = i + 1; later < result.size(); ++later)
      value = value.substitute(result[later].variable, result[later].value);
    if (!roots_.empty()) value = Fraction(reduce_roots(value.numerator()), reduce_roots(value.denominator()));
  }
  return result;
}

void require_defined(Branch& branch, const Expr& expr) {
  visit(expr, [&](const Expr& part) {
    if (part.is(Kind::power) && part[1].is(Kind::number) && part[1].value().sign() < 0 && part.has(Role::species)) {
      branch.require_nonzero(to_fraction(branch.ring(), power(part[0], 1 / part[1].value().denominator())).numerator());
    }
    return part.has(Role::species) && !part.is(Kind::call);
  });
}

}  // namespace rxn
