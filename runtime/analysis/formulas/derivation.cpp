#include "runtime/analysis/formulas/derivation.hpp"

#include "lang/symbolic/transform.hpp"

namespace rxn {

Derivation derive(const SharedModel& source, const Values* values, const Effort& effort) {
  const Model& model = *source;
  Derivation derivation{.model = source, .sinks = source.sinks(), .laws = {}};
  const std::vector<Expr>& rates = derivation.system().rates;
  derivation.laws = find_laws(model, rates, derivation.sinks, effort);
  derivation.network = network_structure(model, derivation.sinks, values);
  derivation.passed_limit = passed_limit(rates, derivation.sinks, effort.most_species_in_symbols(), effort);
  if (derivation.passed_limit) return derivation;
  const Coordinates coordinates(model, derivation.sinks, derivation.laws);
  derivation.independent = coordinates.independent;
  if (derivation.system().depends_on_time() || !effort.derives_all) return derivation;
  derivation.integrals =
      find_first_integrals(model, derivation.system(), derivation.sinks, derivation.laws, values, effort);
  derivation.formulas = find_formulas(model, rates, derivation.sinks, derivation.laws, values, effort);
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
