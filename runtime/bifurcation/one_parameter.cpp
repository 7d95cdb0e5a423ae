#include "runtime/bifurcation/one_parameter.hpp"

#include "lang/symbolic/evaluate.hpp"
#include "lang/symbolic/transform.hpp"
#include "runtime/analysis/exact_solver.hpp"
#include "runtime/analysis/matrices.hpp"
#include "runtime/analysis/relations.hpp"

namespace rxn {
namespace {

Model with_one_parameter(const Model& source, const Values& values, const Expr& free) {
  Model model;
  model.species = source.species;
  model.sources = source.sources;
  const Expr parameter = model.add(Role::parameter, free.name());
  const Dependence dependence = values_in_terms_of(source, values, {{free, parameter}});
  const auto put_in = [&](const Expr& expr) {
    return with_constants_rounded(substitute(expr, Role::parameter, dependence.parameters));
  };
  for (Quantity& species : model.species) {
    species.value = with_constants_rounded(dependence.start[species.symbol.index()]);
    species.range.reset();
    species.compartment.reset();
  }
  for (const Reaction& reaction : source.reactions) {
    Reaction& copy = model.reactions.emplace_back(
        Reaction{.law = reaction.law, .flux = put_in(reaction.flux), .origin = reaction.origin});
    for (const auto& [species, amount] : reaction.changes) copy.changes.push_back({species, put_in(amount)});
  }
  return model;
}

std::vector<bool> checked_sinks(const System& system, const Effort& effort) {
  std::vector<bool> sinks = find_sinks(system);
  if (system.depends_on_time())
    throw InputError("the rates depend on the time, so the model has no equilibria to follow");
  if (std::ranges::count(sinks, false) == 0)
    throw InputError("no rate depends on any species, so the model has no equilibria to follow");
  if (const auto limit = passed_limit(system.rates, sinks, effort.most_species(), effort)) {
    throw InputError(Diagnostic{
        {}, "the model is past the limit of " + *limit + " for following equilibria", "a higher --effort raises it"});
  }
  return sinks;
}

}  // namespace

OneParameter::OneParameter(const Model& source, const Values& values, const Expr& free, const Effort& effort)
    : model(with_one_parameter(source, values, free)),
      system(derive_system(model)),
      sinks(checked_sinks(system, effort)),
      laws(find_laws(model, system.rates, sinks, effort)),
      coordinates(model, sinks, laws),
      jacobian(coordinates.jacobian(model, system.rates)) {}

Values OneParameter::values_at(const Rational& value) const {
  Values values{{value}, {}, {value.to_double()}, {}};
  for (const Quantity& species : model.species) {
    values.exact_start.push_back(values.with_parameters(species.value.value_or(0)));
    values.start.push_back(evaluate(values.exact_start.back()));
  }
  return values;
}

Dynamics OneParameter::dynamics_at(const Values& values) const {
  std::vector<Expr> rates;
  for (const Expr& rate : system.rates) rates.push_back(with_constants_rounded(values.with_parameters(rate)));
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

std::optional<std::vector<double>> singular_values(const OneParameter& problem, Interval range, const Effort& effort) {
  std::vector<Expr> equations;
  for (const Expr& residual : problem.residuals(std::vector<bool>(problem.sinks.size()), range.middle()))
    equations.push_back(problem.as_unknown(residual));
  std::vector<Expr> atoms;
  std::vector<Sign> signs;
  for (const Quantity& species : problem.model.species) {
    atoms.push_back(species.symbol);
    signs.push_back(species.is_amount ? Sign::non_negative : Sign::unknown);
  }
  const std::size_t parameter = atoms.size();
  atoms.insert(atoms.end(),
               {problem.as_unknown(problem.model.parameters[0].symbol), Expr::symbol(Role::local, 0, "spare")});
  signs.insert(signs.end(), {range.low >= 0 ? Sign::non_negative : Sign::unknown, Sign::unknown});
  if (atoms_of(equations, atoms).size() > atoms.size()) return std::nullopt;
  std::optional<std::vector<double>> found;
  succeeds([&] {
    const auto ring = std::make_shared<const Ring>(atoms, std::make_shared<Budget>(effort.proof_units() / 4));
    std::vector<std::size_t> unknowns = problem.coordinates.active;
    unknowns.push_back(parameter);
    Branch branch(ring, signs, unknowns);
    // Nothing turns up within the range from its very end, where a rate of zero often makes everything singular.
    if (range.low >= 0) branch.require_nonzero(Polynomial::variable(ring, parameter));
    for (const Expr& equation : equations) {
      require_defined(branch, equation);
      branch.require_zero(to_fraction(ring, equation).numerator());
    }
    const auto jacobian =
        map_entries(problem.jacobian, [&](const Expr& entry) { return to_fraction(ring, problem.as_unknown(entry)); });
    branch.require_zero(
        characteristic_polynomial(jacobian, [&](const Rational& value) { return Fraction(Polynomial(ring, value)); })[0]
            .numerator());
    const ExactSolutions solutions = solve_exactly(branch, ring->size() - 1);
    std::vector<double> values;
    for (const ExactPoint& point : solutions.points) values.push_back(point[parameter].to_double());
    for (const ExactFamily& family : solutions.families) values.push_back(family.example[parameter].to_double());
    std::erase_if(values, [&](double value) { return !range.contains(value); });
    if (solutions.complete) found = std::move(values);
  });
  return found;
}

}  // namespace rxn
