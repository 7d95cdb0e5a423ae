#include "runtime/analysis/nullclines.hpp"

#include "lang/symbolic/transform.hpp"
#include "runtime/algebra/fraction.hpp"
#include "runtime/algebra/signs.hpp"

namespace rxn {
namespace {

Expr factored(const Polynomial& polynomial) {
  const auto [constant, factors] = polynomial.factor();
  Expr result = constant.abs();
  int sign = constant.sign();
  for (const auto& [factor, times] : factors) {
    const bool absorbs_sign = sign < 0 && times == 1 && evident_sign(factor, std::vector(factor.ring()->size(), Sign::positive)) == Sign::unknown;
    result = result * power(to_expr(absorbs_sign ? -factor : factor), Rational(times));
    if (absorbs_sign) sign = 1;
  }
  return sign * result;
}

Nullcline solved(std::size_t species, const Polynomial& factor) {
  const std::vector<Expr>& atoms = factor.ring()->atoms();
  for (const std::size_t variable : {1, 0}) {
    bool is_linear = factor.degree(variable) == 1;
    for (std::size_t other = 2; other < atoms.size(); ++other) is_linear = is_linear && !(factor.has(other) && contains(atoms[other], atoms[variable]));
    if (!is_linear) continue;
    const Fraction value(-factor.coefficient_of(variable, 0), factor.coefficient_of(variable, 1));
    return {species, atoms[variable], factored(value.numerator()) / factored(value.denominator()), to_expr(factor)};
  }
  return {species, to_expr(factor), 0, to_expr(factor)};
}

Sign sign_of(const Model& model, const Expr& atom, const Values* values) {
  if (atom.is(Role::species)) return model.quantity(atom).is_amount ? Sign::non_negative : Sign::unknown;
  if (atom.is(Function::exp)) return Sign::positive;
  if (!atom.is(Role::parameter)) return Sign::unknown;
  const double value = values == nullptr ? 1 : values->parameters[atom.index()];
  if (value == 0) return Sign::non_negative;
  return value > 0 ? Sign::positive : Sign::negative;
}

}  // namespace

std::vector<Expr> reduced_rates(const Model& model, std::span<const Expr> rates, const Coordinates& coordinates, const std::vector<Law>& laws) {
  // Solving the laws one after another keeps their totals as symbols.
  std::vector<Expr> reduced;
  for (const std::size_t species : coordinates.independent) reduced.push_back(rates[species]);
  std::vector<Expr> equations;
  for (const Law& law : laws) {
    if (!law.has_sink) equations.push_back(law.combination - law.symbol);
  }
  for (const std::size_t species : coordinates.active) {
    if (std::ranges::count(coordinates.independent, species) > 0) continue;
    const Expr& symbol = model.species[species].symbol;
    const auto equation = std::ranges::find_if(equations, [&](const Expr& each) { return contains(each, symbol); });
    if (equation == equations.end()) continue;
    const Expr value = expand(-substitute(*equation, symbol, 0) / derivative(*equation, symbol));
    equations.erase(equation);
    for (Expr& other : equations) other = expand(substitute(other, symbol, value));
    for (Expr& rate : reduced) rate = substitute(rate, symbol, value);
  }
  return reduced;
}

std::vector<Nullcline> find_nullclines(const Model& model, std::span<const Expr> rates, const std::vector<std::size_t>& species,
                                       const Values* values, const Effort& effort) {
  const auto ring = std::make_shared<const Ring>(atoms_of(rates, {model.species[species[0]].symbol, model.species[species[1]].symbol}), effort.extra_budget());
  std::vector<Sign> signs;
  for (const Expr& atom : ring->atoms()) signs.push_back(sign_of(model, atom, values));
  std::vector<Nullcline> nullclines;
  for (std::size_t axis = 0; axis < 2; ++axis) {
    std::vector<Nullcline> branches;
    const bool factorised = succeeds([&] {
      for (const auto& [factor, times] : to_fraction(ring, rates[axis]).numerator().factor().factors) {
        if (to_expr(factor).has(Role::species) && !is_strict(evident_sign(factor, signs))) branches.push_back(solved(species[axis], factor));
      }
    });
    if (!factorised) branches = {{species[axis], rates[axis], 0, rates[axis]}};
    std::ranges::stable_sort(branches, {}, [](const Nullcline& branch) { return branch.factor.size(); });
    std::ranges::copy(branches, std::back_inserter(nullclines));
  }
  return nullclines;
}

}  // namespace rxn
