#include "runtime/analysis/formulas/shorthands.hpp"

#include "lang/symbolic/transform.hpp"

namespace rxn {
namespace {

/// Each parameter that R₀ = number can be solved for by division, with its value.
std::vector<std::pair<Expr, Expr>> parameters_in_terms_of(const Expr& number, const Simplifier& simplify) {
  const Expr equation = number - reproduction_symbol();
  const RingPointer ring = simplify.ring_for({&equation, 1});
  const Polynomial cleared = to_fraction(ring, equation).numerator();
  std::vector<std::pair<Expr, Expr>> found;
  for (std::size_t i = 0; i < ring->size(); ++i) {
    const Expr& atom = ring->atoms()[i];
    if (cleared.degree(i) == 1 && (atom.is(Role::parameter) || atom.is(Role::total)))
      found.emplace_back(atom, -to_expr(cleared.coefficient_of(i, 0)) / to_expr(cleared.coefficient_of(i, 1)));
  }
  return found;
}

/// With R₀ − 1 whole and positive, as it is wherever the state exists.
Expr above_threshold(const Expr& expr, const Simplifier& simplify) {
  const RingPointer ring = simplify.ring_for({&expr, 1});
  const PresentValue present = [&](const Expr& part) {
    const Expr excess = reproduction_symbol() - 1;
    return part == excess ? 1.0 : (part == distributed(-1, excess) ? -1.0 : simplify.assumptions.present(part));
  };
  return factored(to_fraction(ring, expr), present, [&](const Polynomial& factor) { return grouped(factor, present); });
}

void abbreviate_conditions(EquilibriumFormula& formula, const Expr& number, const Simplifier& simplify) {
  for (const Conditions* conditions :
       {&formula.exists, &formula.stable, &formula.positive, &formula.stable_if_positive}) {
    for (const Expr& inequality : conditions->inequalities) {
      const Sign sign = simplify.assumptions.sign_of(simplify((inequality[0] - inequality[1]) / (number - 1)));
      if (!is_strict(sign)) continue;
      const bool is_above = (sign == Sign::positive) == inequality.is(Function::greater);
      formula.shorthands.emplace(inequality,
                                 call(is_above ? Function::greater : Function::less, {reproduction_symbol(), 1}));
    }
  }
}

}  // namespace

Expr reproduction_symbol() {
  // Clear of the solvers' placeholders, and of the symbols that Assumptions defines.
  constexpr std::size_t index = 999;
  return Expr::symbol(Role::local, index, "R₀");
}

void abbreviate_by_reproduction_number(Formulas& formulas, const Simplifier& simplify) {
  const Invasion* infection = nullptr;
  for (const EquilibriumFormula& formula : formulas.equilibria) {
    for (const Invasion& invasion : formula.invasions) {
      if (invasion.is_infection && (std::exchange(infection, &invasion) != nullptr || formula.dimension > 0)) return;
    }
  }
  if (infection == nullptr || !infection->number || infection->number->is_constant()) return;
  formulas.reproduction_number = infection->number;
  const Expr whole = power(*infection->number, Rational(std::max(infection->generations, 1L)));
  const Expr symbol = power(reproduction_symbol(), Rational(std::max(infection->generations, 1L)));
  const auto choices = parameters_in_terms_of(whole, simplify);
  for (EquilibriumFormula& formula : formulas.equilibria) {
    abbreviate_conditions(formula, whole, simplify);
    if (formula.state.at(infection->species[0]).is_zero()) continue;
    for (const auto& [species, value] : formula.state) {
      Expr best = value;
      for (const auto& [parameter, replacement] : choices) {
        if (!contains(value, parameter)) continue;
        const Expr candidate = above_threshold(substitute(value, parameter, replacement), simplify);
        if (reading_length(candidate) < reading_length(best) + (best == value ? 1 : 0)) best = candidate;
      }
      if (best != value && simplify.assumptions.vanishes(substitute(best, reproduction_symbol(), whole) - value))
        formula.shorthands.emplace(value, substitute(best, reproduction_symbol(), symbol));
    }
  }
}

void abbreviate_by_totals(EquilibriumFormula& formula, const Model& model, const std::vector<Law>& laws) {
  constexpr std::size_t long_formula = 24;
  std::set<std::size_t> open;
  for (const auto& [species, value] : formula.state) {
    if (reading_length(value) > long_formula && !formula.shorthands.contains(value)) open.insert(species);
  }
  const auto is_open = [&](const auto& entry) { return open.contains(entry.first); };
  while (!open.empty()) {
    const auto law = std::ranges::find_if(laws, [&](const Law& each) {
      return !each.has_sink && std::ranges::count_if(each.coefficients, is_open) == 1;
    });
    if (law == laws.end()) {
      // The complex is in every law, and is what one wants to know.
      open.erase(std::ranges::max(open, {}, [&](std::size_t i) {
        return std::ranges::count_if(laws, [&](const Law& each) { return each.coefficients.contains(i); });
      }));
      continue;
    }
    const auto [species, coefficient] = *std::ranges::find_if(law->coefficients, is_open);
    const Expr rest = law->symbol - substitute(law->combination, model.species[species].symbol, 0);
    formula.shorthands.emplace(formula.state.at(species), rest / coefficient);
    open.erase(species);
  }
}

}  // namespace rxn
