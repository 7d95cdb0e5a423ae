#include "runtime/analysis/formulas/derivation.hpp"

#include "lang/model/delays.hpp"
#include "lang/symbolic/transform.hpp"
#include "runtime/analysis/formulas/shorthands.hpp"

namespace rxn {

namespace {

void add_invasions(Derivation& derivation, const Assumptions& assumptions, const Effort& effort) {
  const Model& model = *derivation.model;
  const Simplifier simplify(assumptions, effort.extra_budget());
  for (EquilibriumFormula& formula : derivation.formulas.equilibria) {
    std::vector<Expr> state;
    for (const Quantity& species : model.species) state.push_back(species.symbol);
    for (const auto& [species, value] : formula.state) state[species] = value;
    if (std::ranges::any_of(state, &Expr::is_zero))
      formula.invasions = find_invasions(simplify, derivation.system(), derivation.sinks, state, {});
  }
  *simplify.budget = *effort.extra_budget();
  succeeds([&] { abbreviate_by_reproduction_number(derivation.formulas, simplify); });
  for (EquilibriumFormula& formula : derivation.formulas.equilibria)
    abbreviate_by_totals(formula, model, derivation.laws);
  if (assumptions.values != nullptr)
    derivation.outbreak = find_outbreak(derivation.formulas, derivation.system(), assumptions, effort);
}

/// A species that is a factor of its own rate is taken out, and any other rate is factored if that shows something.
std::vector<Expr> factored_rates(const Derivation& derivation, const Assumptions& assumptions, const Effort& effort) {
  const Simplifier simplify(assumptions, effort.extra_budget());
  std::vector<Expr> rates = derivation.system().rates;
  for (std::size_t i = 0; i < rates.size(); ++i) {
    succeeds([&] {
      const Expr& species = derivation.model->species[i].symbol;
      const Expr whole = simplify(rates[i]);
      const auto can_vanish = [](const Expr& factor) {
        return factor.has(Role::species) && factor.exponent().value().sign() > 0;
      };
      if (std::ranges::count_if(whole.factors(), can_vanish) < 2 || rates[i].is_piecewise()) return;
      const Expr per_head = species * distributed(1 / species, rates[i]);
      const bool is_plain = std::ranges::count(whole.factors(), species) > 0 &&
                            reading_length(per_head) < reading_length(whole) &&
                            std::ranges::count_if(whole.factors(), can_vanish) == 2;
      rates[i] = is_plain ? per_head : whole;
    });
  }
  return rates;
}

/// A delay has no bearing on where the equilibria are, but all that is said of their stability would be wrong.
Formulas constant_solutions(const Derivation& derivation, const Values* values, const Effort& effort) {
  const Model prompt = without_delays(*derivation.model);
  Formulas formulas =
      find_formulas(prompt, derive_system(prompt).rates, derivation.sinks, derivation.laws, values, effort);
  for (EquilibriumFormula& formula : formulas.equilibria) {
    formula = {.state = formula.state,
               .dimension = formula.dimension,
               .conditions = formula.conditions,
               .exists = formula.exists};
  }
  return formulas;
}

}  // namespace

Derivation derive(const SharedModel& source, const Values* values, const Effort& effort) {
  const Model& model = *source;
  Derivation derivation{.model = source, .sinks = source.sinks(), .laws = {}};
  const std::vector<Expr>& rates = derivation.system().rates;
  if (model.has_implicit_parts()) return derivation;
  derivation.laws = find_laws(model, rates, derivation.sinks, effort);
  if (!model.has_delayed_rates()) derivation.network = network_structure(model, derivation.sinks, values);
  derivation.passed_limit = passed_limit(rates, derivation.sinks, effort.most_species_in_symbols(), effort);
  if (derivation.passed_limit) return derivation;
  const Coordinates coordinates(model, derivation.sinks, derivation.laws);
  derivation.independent = coordinates.independent;
  if (!effort.derives_all) return derivation;
  if (model.has_delayed_rates()) {
    if (!derivation.system().is_forced()) derivation.formulas = constant_solutions(derivation, values, effort);
    return derivation;
  }
  const Assumptions assumptions(model, derivation.laws, values);
  derivation.solution = find_closed_forms(derivation.system(), derivation.sinks, assumptions, effort);
  if (derivation.system().depends_on_time()) return derivation;
  derivation.integrals =
      find_first_integrals(model, derivation.system(), derivation.sinks, derivation.laws, values, effort);
  derivation.formulas = find_formulas(model, rates, derivation.sinks, derivation.laws, values, effort);
  add_invasions(derivation, assumptions, effort);
  if (effort.keeps_working) derivation.factored_rates = factored_rates(derivation, assumptions, effort);
  if (coordinates.independent.size() == 2) {
    const std::vector<Expr> in_plane =
        species_in_terms_of(coordinates.independent, model, derivation.sinks, derivation.laws);
    std::vector<Expr> plane_rates;
    for (const std::size_t species : coordinates.independent)
      plane_rates.push_back(substitute(rates[species], Role::species, in_plane));
    derivation.nullclines = find_nullclines(model, plane_rates, coordinates.independent, values, effort);
  }
  return derivation;
}

}  // namespace rxn
