#include "lang/data/data_problem.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "lang/model/values.hpp"
#include "lang/support/limits.hpp"
#include "lang/symbolic/transform.hpp"

namespace rxn {
namespace {

bool is_plain_number(const Quantity& quantity) { return !quantity.value || quantity.value->is_constant(); }

std::vector<Expr> usual_unknowns(const Model& model, const DataSet& data) {
  std::vector<bool> is_used(model.parameters.size());
  std::vector<Expr> pending;
  for (const Reaction& reaction : model.reactions) {
    pending.push_back(reaction.flux);
    for (const Change& change : reaction.changes) pending.push_back(change.amount);
  }
  for (const DataSet::Series& series : data.series) pending.push_back(series.value);
  while (!pending.empty()) {
    const Expr next = std::move(pending.back());
    pending.pop_back();
    for (const Expr& parameter : symbols(next, Role::parameter)) {
      if (is_used[parameter.index()]) continue;
      is_used[parameter.index()] = true;
      if (const auto& value = model.quantity(parameter).value) pending.push_back(*value);
    }
  }
  for (const auto* list : {&model.species, &model.parameters}) {
    for (const Quantity& each : *list) {
      if (each.compartment && each.compartment->is(Role::parameter)) is_used[each.compartment->index()] = false;
    }
  }
  std::vector<Expr> unknowns;
  for (const Quantity& parameter : model.parameters) {
    if (is_used[parameter.symbol.index()] && !parameter.is_amount && is_plain_number(parameter))
      unknowns.push_back(parameter.symbol);
  }
  for (const Quantity& species : model.species) {
    const auto measures_it = [&](const DataSet::Series& series) {
      return series.value == species.symbol || series.value == species.concentration();
    };
    // A start such as N - I is tied to others on purpose.
    const bool is_free = !species.value || (*species.value / species.compartment.value_or(1)).is_constant();
    if ((is_free || is_plain_number(species)) && std::ranges::any_of(data.series, measures_it))
      unknowns.push_back(species.symbol);
  }
  return unknowns;
}

/// A reaction's own constant, below zero, would run it backwards.
bool is_rate_constant(const Model& model, const Expr& symbol) {
  return std::ranges::any_of(model.reactions, [&](const Reaction& reaction) {
    return reaction.law == Reaction::Law::mass_action && std::ranges::count(reaction.rate.factors(), symbol) > 0;
  });
}

Unknown unknown_for(const Model& model, const Values& values, const Expr& symbol) {
  const Quantity& quantity = model.quantity(symbol);
  Unknown unknown{symbol, values.at_start(symbol), values.at_start(symbol) > 0};
  if (!std::isfinite(unknown.start))
    throw InputError(quantity.definition.error(fmt::format("'{}' needs a finite value to start from", symbol.name())));
  if (quantity.range)
    unknown.bounds = {values.at_start(quantity.range->least), values.at_start(quantity.range->greatest)};
  unknown.is_logarithmic = unknown.is_logarithmic && unknown.bounds.high > 0;
  const bool keeps_sign = quantity.is_amount || (symbol.is(Role::parameter) && is_rate_constant(model, symbol));
  if (unknown.start == 0 && keeps_sign && unknown.bounds.high > 0)
    unknown.bounds.low = std::max(unknown.bounds.low, 0.0);
  if (unknown.is_logarithmic && unknown.bounds.low < 0) unknown.bounds.low = -Interval::infinity;
  unknown.start = std::clamp(unknown.start, unknown.bounds.low, unknown.bounds.high);
  return unknown;
}

}  // namespace

void check_measurement(const Measurement& measurement, const Observable& observable) {
  const double value = measurement.value;
  const auto refuse = [&](std::string_view noise, std::string_view need) {
    throw InputError(Diagnostic{measurement.place,
                                fmt::format("in row {}, {} is {}, but {} noise needs {}", measurement.place.line(),
                                            quoted_cell(observable.name), value, noise, need),
                                "leave the value out, or choose another noise"});
  };
  if (observable.noise.transformation != Noise::Transformation::none && value <= 0) refuse("log", "positive values");
  if (observable.noise.distribution == Noise::Distribution::poisson && (value < 0 || value != std::floor(value)))
    refuse("Poisson", "counts, which are whole and not negative");
}

void check_count_of_unknowns(std::size_t count) {
  if (count > limits::unknowns)
    throw InputError(fmt::format("{} unknowns are more than the limit of {} for a fit", count, limits::unknowns));
}

FitProblem problem_of(const SharedModel& model, DataSet data, std::vector<Expr> estimated, Noise noise) {
  const bool are_usual = estimated.empty();
  if (are_usual) estimated = usual_unknowns(*model, data);
  check_count_of_unknowns(estimated.size());
  std::vector<ValueChange> ones;
  for (const Expr& symbol : estimated) {
    if (symbol.is(Role::parameter) && !model->quantity(symbol).value) ones.push_back({symbol, 1});
  }
  FitProblem problem{.model = model.with_values(ones), .axis = data.axis, .has_usual_unknowns = are_usual};
  const Values values = work_out_values(*problem.model);
  for (const Expr& symbol : estimated) problem.unknowns.push_back(unknown_for(*problem.model, values, symbol));
  std::vector<Measurement>& measurements = problem.experiments.emplace_back().measurements;
  for (const DataSet::Series& series : data.series) {
    const Observable& observable = problem.observables.emplace_back(Observable{series.name, series.value, noise});
    for (const auto& [time, value, place] : series.points)
      check_measurement(measurements.emplace_back(Measurement{problem.observables.size() - 1, time, value, place}),
                        observable);
  }
  std::ranges::stable_sort(measurements, {}, &Measurement::time);
  problem.sources.push_back(std::move(data.source));
  problem.warnings = std::move(data.warnings);
  return problem;
}

}  // namespace rxn
