#include "runtime/analysis/bifurcation/one_parameter.hpp"

#include <algorithm>
#include <cmath>

#include "lang/symbolic/evaluate.hpp"
#include "lang/symbolic/transform.hpp"
#include "runtime/analysis/algebra/pieces.hpp"
#include "runtime/analysis/algebra/relations.hpp"
#include "runtime/analysis/structure/free_parameters.hpp"

namespace rxn {
namespace {

std::vector<bool> checked_sinks(const System& system, const Effort& effort) {
  std::vector<bool> sinks = find_sinks(system);
  if (system.depends_on_time())
    throw InputError(Diagnostic{{},
                                "the rates depend on the time, so the model has no equilibria to follow",
                                "if they repeat, their responses can be followed in one parameter"});
  if (std::ranges::count(sinks, false) == 0)
    throw InputError("no rate depends on any species, so the model has no equilibria to follow");
  if (const auto limit = passed_limit(system.rates, sinks, effort.most_species(), effort)) {
    throw InputError(
        Diagnostic{{}, "the model is past the limit of " + *limit + " for following equilibria"}.with_advice(
            {"a higher {} raises it", {Control::option("effort")}}));
  }
  return sinks;
}

}  // namespace

OneParameter::OneParameter(const Model& source, const Values& values, const Expr& free, const Effort& effort)
    : model(with_free_parameters(source, values, {&free, 1})),
      system(derive_system(model)),
      sinks(checked_sinks(system, effort)),
      laws(find_laws(model, system.rates, sinks, effort)),
      coordinates(model, sinks, laws),
      jacobian(coordinates.jacobian(model, system.rates)),
      angles(find_angles(model, system.rates, coordinates)) {
  const auto has_irrational = [](const Expr& expr) { return with_constants_rounded(expr) != expr; };
  is_rounded =
      std::ranges::any_of(coordinates.active, [&](std::size_t i) { return has_irrational(system.rates[i]); }) ||
      std::ranges::any_of(laws, has_irrational, &Law::total);
  const std::vector<Expr> by_laws = species_in_terms_of(coordinates.active, model, sinks, laws);
  for (std::size_t i = 0; i < sinks.size(); ++i) {
    const auto is_sink = [&](const Expr& species) { return sinks[species.index()]; };
    if (sinks[i] && model.species[i].is_amount && std::ranges::none_of(symbols(by_laws[i], Role::species), is_sink))
      fixed_sinks.emplace(i, with_totals(by_laws[i], laws));
  }
}

Values OneParameter::values_at(const Rational& value) const {
  Values values{{value}, {}, {value.to_double()}, {}};
  for (const Quantity& species : model.species) {
    values.exact_start.push_back(values.with_parameters(species.value.value_or(0)));
    values.start.push_back(evaluate(values.exact_start.back()));
  }
  return values;
}

Dynamics OneParameter::dynamics_at(const Values& values) const {
  std::vector<Expr> rates = rates_at(system.rates, values);
  const std::vector<Law> present = find_laws(model, rates, sinks, {});
  return {model, values, std::move(rates), sinks, present};
}

std::vector<Expr> OneParameter::residuals(const std::vector<bool>& zero, double typical_value) const {
  std::vector<Expr> by_species = system.rates;
  // Elimination in numbers picks a different species for each law.
  std::vector<SparseVector<Rational>> rows;
  std::vector<Expr> equations;
  for (const Law& law : laws) {
    if (law.has_sink) continue;
    SparseVector<Rational>& row =
        rows.emplace_back(SparseVector<Rational>{{model.species.size() + equations.size(), 1}});
    for (const auto& [species, coefficient] : law.coefficients) {
      const double value = evaluate(coefficient, {{&typical_value, 1}});
      if (value != 0 && std::isfinite(value))
        row.emplace(species, coefficient.is(Kind::number) ? coefficient.value() : Rational::from_double(value));
    }
    equations.push_back(law.combination - law.total);
  }
  const auto rank = [&](std::size_t i) { return std::pair(i >= zero.size() ? 2 : static_cast<int>(zero[i]), i); };
  for (const auto& [pivot, row] : echelon_form(std::move(rows), rank)) {
    if (pivot >= zero.size()) continue;
    by_species[pivot] = 0;
    for (auto entry = row.lower_bound(zero.size()); entry != row.end(); ++entry) {
      by_species[pivot] = by_species[pivot] + expand(entry->second * equations[entry->first - zero.size()]);
    }
  }
  std::vector<Expr> square;
  for (const std::size_t species : coordinates.active) square.push_back(by_species[species]);
  return square;
}

Expr OneParameter::as_unknown(const Expr& expr) const {
  return substitute(expr, model.parameters[0].symbol,
                    Expr::symbol(Role::species, model.species.size(), model.parameters[0].name()));
}

std::optional<std::size_t> OneParameter::negative_amount(const Extended& at) const {
  for (const std::size_t i : coordinates.active) {
    if (at[i] < 0 && model.species[i].is_amount) return i;
  }
  for (const auto& [sink, value] : fixed_sinks) {
    double size = 0;
    for (const Expr& term : value.terms()) size += std::abs(evaluate(term, {{&at.back(), 1}, at}));
    // A sink that stays empty is the difference of equal numbers.
    if (evaluate(value, {{&at.back(), 1}, at}) < -1e-12 * size) return sink;
  }
  return std::nullopt;
}

bool OneParameter::is_near_switch(const Extended& at) const {
  if (std::ranges::none_of(system.rates, &Expr::is_piecewise)) return false;
  constexpr double nearby = 1e-7;
  std::vector<Interval> box;
  for (const double value : at) box.push_back(value + Interval(-nearby, nearby) * std::max(std::abs(value), 1e-2));
  std::vector<Expr> rates;
  for (const std::size_t species : coordinates.active) rates.push_back(as_unknown(system.rates[species]));
  const auto pieces = smooth_pieces(std::move(rates), box);
  return !pieces || pieces->size() > 1;
}

}  // namespace rxn
