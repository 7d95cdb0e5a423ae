#include "runtime/analysis/formulas/nullclines.hpp"

#include "lang/symbolic/transform.hpp"
#include "runtime/analysis/algebra/fraction.hpp"
#include "runtime/analysis/algebra/signs.hpp"
#include "runtime/analysis/formulas/formulas.hpp"

namespace rxn {
namespace {

Expr in_factors(const Polynomial& polynomial) {
  const auto [constant, factors] = polynomial.factor();
  Expr result = constant.abs();
  int sign = constant.sign();
  for (const auto& [factor, times] : factors) {
    const bool absorbs_sign = sign < 0 && times == 1 &&
                              evident_sign(factor, std::vector(factor.ring()->size(), Sign::positive)) == Sign::unknown;
    result = result * power(to_expr(absorbs_sign ? -factor : factor), Rational(times));
    if (absorbs_sign) sign = 1;
  }
  const Expr whole = to_expr(polynomial);
  return 2 * whole.size() < result.size() ? whole : sign * result;
}

/// Of an irreducible polynomial the two never vanish together along a curve. With functions they can, as x and √x do.
bool may_share_zeros(const Polynomial& a, const Polynomial& b, const std::vector<Sign>& signs) {
  const std::vector<Expr>& atoms = a.ring()->atoms();
  bool has_function = false;
  for (std::size_t i = 2; i < atoms.size(); ++i)
    has_function = has_function || (atoms[i].varies() && (a.has(i) || b.has(i)));
  return has_function && !is_strict(evident_sign(a, signs)) && !is_strict(evident_sign(b, signs));
}

Nullcline solved(std::size_t species, const Polynomial& factor, const std::vector<Sign>& signs, const Values* values) {
  const std::vector<Expr>& atoms = factor.ring()->atoms();
  for (const std::size_t variable : {1, 0}) {
    bool is_linear = factor.degree(variable) == 1;
    for (std::size_t other = 2; other < atoms.size(); ++other)
      is_linear = is_linear && !(factor.has(other) && contains(atoms[other], atoms[variable]));
    if (!is_linear || may_share_zeros(factor.coefficient_of(variable, 0), factor.coefficient_of(variable, 1), signs))
      continue;
    if (values != nullptr && values->with_parameters(to_expr(factor.coefficient_of(variable, 1))).is_zero()) continue;
    const Fraction value(-factor.coefficient_of(variable, 0), factor.coefficient_of(variable, 1));
    const int sign = value.numerator().size() == 1 ? value.numerator().coefficient(0).sign() : 1;
    return {species, atoms[variable], in_factors(value.numerator() * sign) / in_factors(value.denominator() * sign),
            to_expr(factor)};
  }
  return {species, to_expr(factor), 0, to_expr(factor)};
}

Sign sign_of(const Model& model, const Expr& atom, const Values* values) {
  if (atom.is(Role::species)) return model.quantity(atom).is_amount ? Sign::non_negative : Sign::unknown;
  if (atom.is(Function::exp)) return Sign::positive;
  if (atom.is(Kind::power) && atom[0].value().sign() > 0) {
    const auto is_not_negative = [&](const Expr& factor) {
      const Sign sign = factor.base().is(Kind::symbol) ? sign_of(model, factor.base(), values) : Sign::unknown;
      return sign == Sign::positive || sign == Sign::non_negative;
    };
    if (std::ranges::all_of(atom[0].factors(), is_not_negative)) return Sign::non_negative;
  }
  if (!atom.is(Role::parameter)) return Sign::unknown;
  const std::vector<Law> no_laws;
  return Assumptions(model, no_laws, values).sign_of(atom);
}

}  // namespace

std::vector<Nullcline> find_nullclines(const Model& model, std::vector<Expr> rates,
                                       const std::vector<std::size_t>& species, const Values* values,
                                       const Effort& effort) {
  for (Expr& rate : rates) {
    if (values != nullptr) rate = values->with_parameters(rate).is_zero() ? 0 : with_zeros_put_in(rate, *values);
  }
  const auto ring = std::make_shared<const Ring>(
      atoms_of(rates, {model.species[species[0]].symbol, model.species[species[1]].symbol}), effort.extra_budget());
  std::vector<Sign> signs;
  for (const Expr& atom : ring->atoms()) signs.push_back(sign_of(model, atom, values));
  std::vector<Nullcline> nullclines;
  for (std::size_t axis = 0; axis < 2; ++axis) {
    std::vector<Nullcline> branches;
    const bool factorised = succeeds([&] {
      for (const auto& [factor, times] : to_fraction(ring, rates[axis]).numerator().factor().factors) {
        if (to_expr(factor).has(Role::species) && !is_strict(evident_sign(factor, signs)))
          branches.push_back(solved(species[axis], factor, signs, values));
      }
    });
    if (!factorised || rates[axis].is_zero()) branches = {{species[axis], rates[axis], 0, rates[axis]}};
    std::ranges::stable_sort(branches, {}, [](const Nullcline& branch) { return branch.factor.size(); });
    std::ranges::copy(branches, std::back_inserter(nullclines));
  }
  return nullclines;
}

}  // namespace rxn
