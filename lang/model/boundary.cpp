#include "lang/model/boundary.hpp"

#include <algorithm>
#include <numeric>

#include "lang/symbolic/transform.hpp"

namespace rxn {
namespace {

Interval usual_range(const Quantity& species) {
  return species.is_amount ? Interval::non_negative() : Interval::whole();
}

/// The common case, which needs no arithmetic.
template <class Test>
bool has_factor(const Expr& flux, Test is_zero) {
  return std::ranges::any_of(flux.factors(),
                             [&](const Expr& factor) { return factor.is(Role::species) && is_zero(factor.index()); });
}

}  // namespace

std::vector<Interval> parameter_ranges(const Model& model, std::span<const double> values) {
  std::vector<Interval> ranges(values.begin(), values.end());
  for (const Event& event : model.events) {
    for (const Assignment& assignment : event.assignments) {
      if (!assignment.target.is(Role::parameter)) continue;
      const bool negative = values[assignment.target.index()] < 0 || assignment.value.value().sign() < 0;
      Interval& range = ranges[assignment.target.index()];
      range = hull(range, negative ? Interval::whole() : Interval::non_negative());
    }
  }
  return ranges;
}

std::vector<Boundary> boundary_behaviour(const Model& model, std::span<const Interval> parameters) {
  std::vector<Interval> species;
  for (const Quantity& each : model.species) species.push_back(usual_range(each));
  const IntervalBindings bindings{parameters, species, Interval::non_negative()};
  std::vector<Boundary> boundaries(species.size());
  std::vector<Interval> rates(species.size());
  for (std::size_t r = 0; r < model.reactions.size(); ++r) {
    const Reaction& reaction = model.reactions[r];
    for (const Change& change : reaction.changes) {
      const std::size_t index = change.species;
      if (has_factor(reaction.flux, [&](std::size_t factor) { return factor == index; })) continue;
      const Interval usual = std::exchange(species[index], 0);
      const Interval term = enclose(change.amount, bindings) * enclose(reaction.flux, bindings);
      species[index] = usual;
      rates[index] = rates[index] + term;
      if (term.low < 0 && !boundaries[index].drain) boundaries[index].drain = r;
    }
  }
  for (std::size_t i = 0; i < species.size(); ++i) {
    boundaries[i].sticks = rates[i].is_zero();
    if (rates[i].low >= 0) boundaries[i].drain.reset();
  }
  return boundaries;
}

std::vector<bool> absent_species(const Model& model, std::span<const Interval> parameters,
                                 std::span<const double> state) {
  std::vector<Interval> species;
  for (const double amount : state) species.push_back(amount == 0 ? 0 : Interval::whole());
  const IntervalBindings bindings{parameters, species, Interval::non_negative()};
  // A reaction that is stopped waits on the species that may be the cause.
  std::vector<std::vector<std::size_t>> waiting(species.size());
  std::vector<std::size_t> pending(model.reactions.size());
  std::iota(pending.rbegin(), pending.rend(), 0);
  std::vector<bool> waits_on_all(model.reactions.size());
  while (!pending.empty()) {
    const std::size_t r = pending.back();
    pending.pop_back();
    const Reaction& reaction = model.reactions[r];
    const auto waits_on = [&](std::size_t factor) {
      if (species[factor].is_zero()) waiting[factor].push_back(r);
      return species[factor].is_zero();
    };
    const auto is_absent = [&](const Change& change) { return species[change.species].is_zero(); };
    if (std::ranges::none_of(reaction.changes, is_absent) || has_factor(reaction.flux, waits_on)) continue;
    if (enclose(reaction.flux, bindings).is_zero()) {
      if (waits_on_all[r]) continue;
      waits_on_all[r] = true;
      for (const Expr& symbol : symbols(reaction.flux, Role::species)) waits_on(symbol.index());
      continue;
    }
    for (const Change& change : reaction.changes) {
      if (!is_absent(change)) continue;
      species[change.species] = Interval::whole();
      std::ranges::copy(std::exchange(waiting[change.species], {}), std::back_inserter(pending));
    }
  }
  std::vector<bool> absent;
  for (const Interval range : species) absent.push_back(range.is_zero());
  return absent;
}

}  // namespace rxn
