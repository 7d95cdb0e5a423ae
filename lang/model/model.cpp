#include "lang/model/model.hpp"

#include <algorithm>

namespace rxn {
namespace {

template <class AnyModel>
auto& list_of(AnyModel& model, Role role) {
  if (role == Role::species) return model.species;
  return role == Role::parameter ? model.parameters : model.formulas;
}

void join_repeats(std::vector<Participant>& side) {
  auto kept = side.begin();
  for (Participant& participant : side) {
    const auto same = std::ranges::find(side.begin(), kept, participant.symbol, &Participant::symbol);
    if (same == kept) {
      if (&*kept != &participant) *kept = std::move(participant);
      ++kept;
    } else {
      same->coefficient = same->coefficient + participant.coefficient;
    }
  }
  side.erase(kept, side.end());
}

std::vector<Change> net_changes(const Reaction& reaction) {
  std::vector<Change> changes;
  changes.reserve(reaction.reactants.size() + reaction.products.size());
  for (const auto& [symbol, coefficient] : reaction.reactants) {
    if (symbol.is(Role::species)) changes.push_back({symbol.index(), coefficient.is_one() ? -1 : -coefficient});
  }
  for (const auto& [symbol, coefficient] : reaction.products) {
    if (!symbol.is(Role::species)) continue;
    const auto consumed = std::ranges::find(changes, symbol.index(), &Change::species);
    if (consumed == changes.end()) {
      changes.push_back({symbol.index(), coefficient});
    } else {
      consumed->amount = coefficient + consumed->amount;
    }
  }
  std::erase_if(changes, [](const Change& change) { return change.amount.is_zero(); });
  return changes;
}

bool looks_back(const std::optional<Expr>& expr) { return expr && expr->has_delay(); }

bool event_looks_back(const Event& event) {
  return event.trigger.has_delay() || looks_back(event.wait) || looks_back(event.priority) ||
         std::ranges::any_of(event.assignments, &Expr::has_delay, &Assignment::value);
}

}  // namespace

Diagnostic Origin::error(std::string message, std::string help) const {
  Diagnostic diagnostic{span, std::move(message), std::move(help)};
  if (use.source == nullptr) return diagnostic;
  return std::move(diagnostic).with_note(use, "in this use of the module");
}

Diagnostic Origin::warning(std::string message, std::string help) const {
  Diagnostic diagnostic = error(std::move(message), std::move(help));
  diagnostic.severity = Severity::warning;
  return diagnostic;
}

Expr Model::add(Role role, std::string name, Origin first_mention) {
  auto& list = list_of(*this, role);
  list.push_back({.symbol = Expr::symbol(role, list.size(), std::move(name)), .first_mention = first_mention});
  return list.back().symbol;
}

Quantity& Model::quantity(const Expr& symbol) { return list_of(*this, symbol.role())[symbol.index()]; }

const Quantity& Model::quantity(const Expr& symbol) const { return list_of(*this, symbol.role())[symbol.index()]; }

const Quantity* Model::find(std::string_view name) const {
  for (const auto* list : {&species, &parameters, &formulas}) {
    const auto found = std::ranges::find(*list, name, &Quantity::name);
    if (found != list->end()) return &*found;
  }
  return nullptr;
}

std::vector<std::string> Model::names() const {
  std::vector<std::string> all;
  for (const auto* list : {&species, &parameters, &formulas}) {
    for (const Quantity& each : *list) all.push_back(each.name());
  }
  return all;
}

void Model::set_value(const ValueChange& change) {
  Quantity& changed = quantity(change.target);
  changed.value = change.value;
  changed.definition = change.definition;
}

bool Model::has_delayed_rates() const {
  return std::ranges::any_of(reactions, [](const Reaction& reaction) {
    return reaction.flux.has_delay() || std::ranges::any_of(reaction.changes, &Expr::has_delay, &Change::amount);
  });
}

bool Model::has_delays() const {
  return has_delayed_rates() || std::ranges::any_of(formulas, looks_back, &Quantity::value) ||
         std::ranges::any_of(events, event_looks_back) ||
         std::ranges::any_of(requirements, &Expr::has_delay, &RunRequirement::condition);
}

bool Model::has_memory() const {
  return has_delayed_rates() ||
         std::ranges::any_of(events, [](const Event& event) { return event.wait || event_looks_back(event); });
}

bool Model::has_implicit_parts() const {
  return !rules.empty() || !settling.empty() || std::ranges::any_of(reactions, &Reaction::is_fast);
}

Expr Model::mass_action_flux(const Expr& rate, const std::vector<Participant>& reactants,
                             const std::vector<Participant>& products) const {
  std::vector<Expr> factors;
  factors.reserve(reactants.size() + 1);
  factors.push_back(rate);
  for (const auto& [symbol, coefficient] : reactants) {
    factors.push_back(power(quantity(symbol).concentration(), coefficient));
  }
  for (const auto* side : {&reactants, &products}) {
    for (const Participant& participant : *side) {
      if (const auto& compartment = quantity(participant.symbol).compartment) {
        factors.push_back(*compartment);
        return product(std::move(factors));
      }
    }
  }
  return product(std::move(factors));
}

void Model::add_reaction(Reaction reaction) {
  join_repeats(reaction.reactants);
  join_repeats(reaction.products);
  reaction.changes = net_changes(reaction);
  reaction.flux = reaction.law == Reaction::Law::mass_action
                      ? mass_action_flux(reaction.rate, reaction.reactants, reaction.products)
                      : reaction.rate;
  reactions.push_back(std::move(reaction));
}

}  // namespace rxn
