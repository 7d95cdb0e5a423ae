#include "runtime/analysis/equilibria/polynomial_system.hpp"

#include <algorithm>

namespace rxn {
namespace {

bool is_simple_root(const Expr& atom) {
  constexpr long highest_root = 4;
  return atom.is(Kind::power) && atom[1].is(Kind::number) && atom[1].value().numerator().is_one() &&
         atom[1].value().denominator() <= highest_root;
}

}  // namespace

EquilibriumConditions conditions_on(const Model& model, std::vector<std::size_t> unknowns) {
  EquilibriumConditions conditions{{}, {}, {}, {}, std::move(unknowns)};
  for (const Quantity& species : model.species) {
    conditions.variables.push_back(species.symbol);
    conditions.signs.push_back(species.is_amount ? Sign::non_negative : Sign::unknown);
  }
  return conditions;
}

std::optional<Branch> as_polynomials(const EquilibriumConditions& conditions, const std::shared_ptr<Budget>& budget,
                                     std::vector<Polynomial>* assumed) {
  const auto& [rates, region] = conditions.piece;
  std::vector<Expr> all = rates;
  all.insert(all.end(), conditions.laws.begin(), conditions.laws.end());
  for (const Side& side : region) all.push_back(side.value);
  std::vector<Expr> atoms = atoms_of(all, conditions.variables);
  const std::size_t first_root = conditions.variables.size();
  const std::size_t first_side = atoms.size();
  std::vector<std::size_t> unknowns = conditions.unknowns;
  for (std::size_t i = first_root; i < first_side; ++i) {
    if (!is_simple_root(atoms[i])) return std::nullopt;
    unknowns.push_back(i);
  }
  for (std::size_t i = 0; i <= region.size(); ++i) atoms.push_back(Expr::symbol(Role::local, i, "slack"));
  std::vector<Sign> signs = conditions.signs;
  signs.resize(atoms.size(), Sign::non_negative);
  signs.back() = Sign::unknown;

  const auto ring = std::make_shared<const Ring>(atoms, budget);
  Branch branch(ring, signs, unknowns, assumed);
  for (const Expr& expr : all) require_defined(branch, expr);
  for (const Expr& rate : rates) branch.require_zero(to_fraction(ring, rate).numerator());
  for (std::size_t i = first_root; i < first_side; ++i) {
    const long degree = atoms[i][1].value().denominator().to_long().value_or(1);
    require_defined(branch, atoms[i][0]);
    branch.require_zero((to_fraction(ring, atoms[i][0]) - Polynomial::variable(ring, i).pow(degree)).numerator(), true);
  }
  for (const Expr& law : conditions.laws) branch.require_zero(to_fraction(ring, law).numerator(), true);
  for (std::size_t i = 0; i < region.size(); ++i) {
    const Fraction value = to_fraction(ring, region[i].value);
    if (region[i].comparison == Function::equal) branch.require_zero(value.numerator());
    if (region[i].comparison == Function::greater) branch.require_nonzero(value.numerator());
    branch.assign(first_side + i, value, true);
  }
  return branch;
}

}  // namespace rxn
