#include "runtime/numerics/simulate/floor_plan.hpp"

#include <algorithm>

#include "lang/symbolic/transform.hpp"
#include "runtime/numerics/kernel/singular_points.hpp"

namespace rxn {
namespace {

/// Whether `loss` vanishes more slowly than the species does, by a root. The species is zero in `bindings`.
bool is_root_of(const Expr& loss, const Expr& species, const IntervalBindings& bindings) {
  // Nearer to 1, the loss is so like a decay that a deep trough still matters.
  constexpr double highest_exponent = 0.8;
  bool found = false;
  visit(loss, [&](const Expr& part) {
    if (!contains(part, species) || std::ranges::count(part.factors(), species) > 0) return false;
    const Interval exponent = part.is(Kind::power) ? enclose(part[1], bindings) : Interval(1);
    found = found || (exponent.low > 0 && exponent.high <= highest_exponent && enclose(part[0], bindings).contains(0));
    return !found;
  });
  return found;
}

/// The species that drain away at a rate such as √x.
std::vector<bool> with_root_outflow(const Kernel& kernel, std::span<const Interval> parameters) {
  std::vector<bool> empties_in_finite_time(kernel.size());
  if (!has_roots(kernel.fluxes)) return empties_in_finite_time;
  std::vector<Interval> ranges(kernel.size(), Interval::whole());
  const IntervalBindings bindings{parameters, ranges, Interval::non_negative()};
  for (const Reaction& reaction : kernel.model().reactions) {
    for (const auto& [species, amount] : reaction.changes) {
      for (const Expr& term : reaction.flux.terms()) {
        if (enclose(amount * split_varying(term).first, bindings).high >= 0) continue;
        ranges[species] = 0;
        if (is_root_of(term, kernel.model().species[species].symbol, bindings)) empties_in_finite_time[species] = true;
        ranges[species] = Interval::whole();
      }
    }
  }
  return empties_in_finite_time;
}

}  // namespace

FloorPlan plan_floors(const Kernel& kernel, std::span<const double> values, std::span<const double> start,
                      const std::vector<Boundary>& boundaries) {
  const Model& model = kernel.model();
  std::vector<bool> starts_non_negative;
  for (const double amount : start) starts_non_negative.push_back(amount >= 0);
  const std::vector<Interval> exact(values.begin(), values.end());
  const std::vector<bool> non_negative = non_negative_species(model, exact, std::move(starts_non_negative));
  const std::vector<Interval> parameters = parameter_ranges(model, exact);
  FloorPlan plan;
  std::vector<std::vector<std::size_t>> crossing(kernel.subsystems.sizes.size());
  for (std::size_t i = 0; i < kernel.size(); ++i) {
    const bool keeps_sign = model.species[i].is_amount ? !boundaries[i].drain : non_negative[i];
    const bool can_grow_back = plan.can_grow_back.emplace_back(boundaries[i].is_invariant || kernel.autocatalytic()[i]);
    const bool is_worth_it = can_grow_back || kernel.subsystems.size_around(i) <= small_subsystem;
    plan.has_relative_control.push_back(boundaries[i].is_invariant || (keeps_sign && is_worth_it));
    if (!keeps_sign && !boundaries[i].is_invariant) crossing[kernel.subsystems.index[i]].push_back(i);
  }
  std::erase_if(crossing, [](const auto& members) { return members.size() < 2; });
  plan.empties_in_finite_time = with_root_outflow(kernel, parameters);
  plan.siphons = driven_siphons(model, parameters, crossing);
  return plan;
}

}  // namespace rxn
