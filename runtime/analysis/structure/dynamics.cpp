#include "runtime/analysis/structure/dynamics.hpp"

#include <cmath>

#include "lang/symbolic/limit.hpp"
#include "lang/symbolic/transform.hpp"
#include "runtime/analysis/algebra/relations.hpp"

namespace rxn {
namespace {

template <class Rank>
std::vector<Constraint> solved_for(std::vector<SparseVector<Rational>> laws, const Values& values, Rank rank) {
  std::vector<Constraint> constraints;
  for (auto& [pivot, coefficients] : echelon_form(std::move(laws), rank)) {
    Expr total;
    for (const auto& [species, coefficient] : coefficients) total = total + coefficient * values.exact_start[species];
    constraints.push_back({pivot, std::move(coefficients), total});
  }
  return constraints;
}

std::vector<Law> with_coefficients_rounded(std::vector<Law> laws) {
  for (Law& law : laws) {
    for (auto& [species, coefficient] : law.coefficients) coefficient = with_constants_rounded(coefficient);
  }
  return laws;
}

}  // namespace

std::vector<Expr> rates_at(std::span<const Expr> rates, const Values& values) {
  const Replacement take_limit = [&](const Expr& part) -> std::optional<Expr> {
    if (!part.is(Kind::product) || !part.has(Role::parameter)) return std::nullopt;
    const auto [fixed, varying] = split_varying(part);
    if (std::isfinite(evaluate(fixed, {values.parameters}))) return std::nullopt;
    const double limit = evaluate_with_limits(fixed, {values.parameters});
    if (!std::isfinite(limit)) return std::nullopt;
    return call(Function::rounded, {Expr::from_double(limit)}) * replace(varying, take_limit);
  };
  std::vector<Expr> result;
  for (const Expr& rate : rates) result.push_back(values.with_parameters(replace(rate, take_limit)));
  return result;
}

Coordinates::Coordinates(const Model& model, const std::vector<bool>& sinks, const std::vector<Law>& laws) {
  std::vector<Expr> coefficients;
  for (const Law& law : laws) {
    for (const auto& [species, coefficient] : law.coefficients) coefficients.push_back(coefficient);
  }
  const auto ring = std::make_shared<const Ring>(atoms_of(coefficients), std::make_shared<Budget>(Interval::infinity));
  std::vector<SparseVector<Fraction>> rows;
  for (const Law& law : laws) {
    if (law.has_sink) continue;
    auto& row = rows.emplace_back();
    for (const auto& [species, coefficient] : law.coefficients) row.emplace(species, to_fraction(ring, coefficient));
  }
  // The species that are named first are the ones that a reader expects to be kept.
  const auto solved =
      echelon_form(std::move(rows), [&](std::size_t species) { return model.species.size() - species; });
  for (std::size_t species = 0; species < sinks.size(); ++species) {
    if (sinks[species]) continue;
    active.push_back(species);
    if (std::ranges::any_of(solved, [&](const auto& row) { return row.first == species; })) continue;
    independent.push_back(species);
    auto& direction = directions.emplace_back(SparseVector<Expr>{{species, 1}});
    for (const auto& [pivot, row] : solved) {
      const auto entry = row.find(species);
      if (entry != row.end())
        direction.emplace(pivot, -to_expr(entry->second.numerator()) / to_expr(entry->second.denominator()));
    }
  }
}

Matrix<Expr> Coordinates::jacobian(const Model& model, std::span<const Expr> rates) const {
  Matrix<Expr> matrix;
  for (const std::size_t species : independent) {
    std::vector<Expr> slopes(model.species.size());
    for (auto& [column, slope] : species_gradient(rates[species], false)) slopes[column] = std::move(slope);
    auto& row = matrix.emplace_back();
    for (const auto& direction : directions) {
      std::vector<Expr> terms;
      for (const auto& [column, weight] : direction) terms.push_back(weight * slopes[column]);
      row.push_back(sum(std::move(terms)));
    }
  }
  return matrix;
}

Expr Constraint::residual(const Model& model) const {
  std::vector<Expr> terms{-total};
  for (const auto& [species, coefficient] : coefficients) terms.push_back(coefficient * model.species[species].symbol);
  return sum(std::move(terms));
}

Dynamics::Dynamics(const Model& source, const Values& start_values, std::vector<Expr> rates_at_values,
                   std::vector<bool> sink_flags, const std::vector<Law>& laws)
    : model(source),
      values(start_values),
      rates(std::move(rates_at_values)),
      sinks(std::move(sink_flags)),
      coordinates(model, sinks, with_coefficients_rounded(laws)),
      jacobian(coordinates.jacobian(model, rates)) {
  for (const Expr& rate : rates) rounded_rates.push_back(with_constants_rounded(rate));
  is_rounded = std::ranges::any_of(coordinates.active, [&](std::size_t i) { return rounded_rates[i] != rates[i]; });
  has_rounded_laws = std::ranges::any_of(
      laws, [](const Law& law) { return !law.has_sink && with_constants_rounded(law.combination) != law.combination; });
  std::vector<SparseVector<Rational>> rows;
  for (const Law& law : with_coefficients_rounded(laws)) {
    auto& row = rows.emplace_back();
    for (const auto& [species, coefficient] : law.coefficients) row.emplace(species, coefficient.value());
  }
  for (Constraint& constraint :
       solved_for(std::move(rows), values, [&](std::size_t i) { return std::pair(!sinks[i], i); })) {
    const auto sink_count =
        std::ranges::count_if(constraint.coefficients, [&](const auto& entry) { return sinks[entry.first]; });
    if (sink_count == 0) is_rounded = is_rounded || !constraint.total.is(Kind::number);
    if (sink_count <= 1) (sink_count == 0 ? constraints : sink_constraints).push_back(std::move(constraint));
  }
}

Dynamics Dynamics::with_rates(std::vector<Expr> others) const {
  Dynamics result = *this;
  result.rates = std::move(others);
  std::ranges::transform(result.rates, result.rounded_rates.begin(), with_constants_rounded);
  result.jacobian = coordinates.jacobian(model, result.rates);
  return result;
}

std::vector<Interval> Dynamics::state_space() const {
  std::vector<Interval> box;
  for (const Quantity& species : model.species)
    box.push_back(species.is_amount ? Interval::non_negative() : Interval::whole());
  return box;
}

std::vector<Constraint> Dynamics::active_constraints(const std::vector<bool>& avoided) const {
  std::vector<SparseVector<Rational>> rows;
  for (const Constraint& constraint : constraints) rows.push_back(constraint.coefficients);
  return solved_for(std::move(rows), values,
                    [&](std::size_t i) { return std::pair(!avoided.empty() && avoided[i], i); });
}

std::vector<Expr> Dynamics::residuals(const std::vector<bool>& avoided) const {
  std::vector<Expr> by_species = rates;
  for (const Constraint& constraint : active_constraints(avoided))
    by_species[constraint.pivot] = constraint.residual(model);
  std::vector<Expr> square;
  for (const std::size_t species : coordinates.active) square.push_back(by_species[species]);
  return square;
}

}  // namespace rxn
