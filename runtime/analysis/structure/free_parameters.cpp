#include "runtime/analysis/structure/free_parameters.hpp"

#include "lang/symbolic/transform.hpp"
#include "runtime/analysis/structure/dynamics.hpp"

namespace rxn {

Model with_free_parameters(const Model& source, const Values& values, std::span<const Expr> free, bool keeps_events) {
  Model model;
  model.species = source.species;
  model.sources = source.sources;
  ExprMap<Expr> stand_ins;
  for (const Expr& each : free) stand_ins.emplace(each, model.add(Role::parameter, each.name()));
  const Dependence dependence = values_in_terms_of(source, values, stand_ins);
  const auto put_in = [&](const Expr& expr) {
    return free.empty() ? rates_at({&expr, 1}, values)[0] : substitute(expr, Role::parameter, dependence.parameters);
  };
  for (Quantity& species : model.species) {
    species.value = dependence.start[species.symbol.index()];
    species.range.reset();
    species.history.reset();
    species.compartment.reset();
  }
  for (const Reaction& reaction : source.reactions) {
    Reaction& copy = model.reactions.emplace_back(
        Reaction{.law = reaction.law, .flux = put_in(reaction.flux), .origin = reaction.origin});
    for (const auto& [species, amount] : reaction.changes) copy.changes.push_back({species, put_in(amount)});
  }
  if (keeps_events) model.events = source.events;
  for (Event& event : model.events) {
    event.trigger = put_in(event.trigger);
    if (event.priority) event.priority = put_in(*event.priority);
    for (Assignment& assignment : event.assignments) assignment.value = put_in(assignment.value);
  }
  return model;
}

}  // namespace rxn
