#include "runtime/numerics/kernel/coupling.hpp"

#include <algorithm>
#include <numeric>

#include "lang/symbolic/interval.hpp"
#include "lang/symbolic/transform.hpp"
#include "runtime/numerics/kernel/digraph.hpp"

namespace rxn {
namespace {

constexpr std::uint32_t unassigned = Digraph::unlabelled;

/// The species that a reaction's flux or coefficients read.
std::vector<Expr> species_read(const Reaction& reaction) {
  std::vector<Expr> read = symbols(reaction.flux, Role::species);
  for (const Change& change : reaction.changes)
    std::ranges::copy(symbols(change.amount, Role::species), std::back_inserter(read));
  return read;
}

/// A coefficient that is no plain number may be any.
double net_gain(const Change& change, int direction) {
  return change.amount.is(Kind::number) ? direction * change.amount.value().to_double() : Interval::infinity;
}

/// Calls `visitor(flux, reactant, direction)` for each reactant of each direction.
template <class Visitor>
void for_each_reactant(std::span<const SimpleFlux> simple, std::size_t species, Visitor visitor) {
  for (const SimpleFlux& flux : simple) {
    for (const auto& [monomial, direction] : {std::pair(flux.forward, 1), std::pair(flux.backward, -1)}) {
      for (const std::uint32_t reactant : {monomial.a, monomial.b}) {
        if (reactant < species) visitor(flux, reactant, direction);
      }
    }
  }
}

/// C → A + B where A + B → C too: it gives back only what was put in.
bool undoes_binding(const SimpleFlux& flux, int direction, std::size_t species) {
  const Monomial& reverse = direction > 0 ? flux.backward : flux.forward;
  double gains = 0;
  double losses = 0;
  for (const Change& change : *flux.changes)
    (net_gain(change, direction) > 0 ? gains : losses) += std::abs(net_gain(change, direction));
  return reverse.a < species && reverse.b < species && gains == 2 && losses == 1;
}

/// The pairs of a species and one that it may help to make by a rate other than simple mass action, or an event.
std::vector<std::pair<std::size_t, std::size_t>> general_links(const Model& model,
                                                               std::span<const Reaction* const> general) {
  std::vector<std::pair<std::size_t, std::size_t>> links;
  const auto link = [&](const Expr& cause, std::size_t product) {
    for (const Expr& maker : symbols(cause, Role::species)) links.emplace_back(maker.index(), product);
  };
  const auto may_be_negative = [](const Expr& factor) {
    return factor.exponent().value().sign() > 0 && !factor.base().is(Kind::symbol);
  };
  for (const Reaction* reaction : general) {
    for (const Change& change : reaction->changes) {
      link(change.amount, change.species);
      for (const Expr& term : reaction->flux.terms()) {
        if (net_gain(change, term.value().sign()) > 0 || std::ranges::any_of(term.factors(), may_be_negative))
          link(term, change.species);
      }
    }
  }
  for (const Event& event : model.events) {
    for (const auto& [target, value] : event.assignments) {
      if (target.is(Role::species)) link(value, target.index());
    }
  }
  return links;
}

}  // namespace

Subsystems find_subsystems(std::size_t species, std::span<const SimpleFlux> simple,
                           std::span<const Reaction* const> general) {
  std::vector<std::uint32_t> parents(species);
  std::iota(parents.begin(), parents.end(), 0);
  const auto root_of = [&](std::uint32_t member) {
    while (parents[member] != member) member = parents[member] = parents[parents[member]];
    return member;
  };
  const auto join_changed = [&](const std::vector<Change>& changes) {
    const std::uint32_t root = root_of(changes.front().species);
    for (const Change& change : changes) parents[root_of(change.species)] = root;
    return root;
  };
  for (const SimpleFlux& flux : simple) {
    const std::uint32_t root = join_changed(*flux.changes);
    for (const std::uint32_t read : {flux.forward.a, flux.forward.b, flux.backward.a, flux.backward.b}) {
      if (read < species) parents[root_of(read)] = root;
    }
  }
  for (const Reaction* reaction : general) {
    const std::uint32_t root = join_changed(reaction->changes);
    for (const Expr& read : species_read(*reaction)) parents[root_of(read.index())] = root;
  }
  Subsystems found{std::vector(species, unassigned), {}};
  for (std::uint32_t i = 0; i < species; ++i) {
    std::uint32_t& of_root = found.index[root_of(i)];
    if (of_root == unassigned) {
      of_root = found.sizes.size();
      found.sizes.push_back(0);
    }
    ++found.sizes[found.index[i] = of_root];
  }
  return found;
}

std::vector<bool> find_autocatalytic(const Model& model, std::span<const SimpleFlux> simple,
                                     std::span<const Reaction* const> general) {
  const std::size_t species = model.species.size();
  // Of which species help to make which.
  Digraph graph(species);
  for_each_reactant(simple, species, [&](const SimpleFlux& flux, std::uint32_t reactant, int direction) {
    for (const Change& change : *flux.changes) {
      if (net_gain(change, direction) > 0) graph.add(reactant, change.species);
    }
  });
  const auto links = general_links(model, general);
  for (const auto& [maker, product] : links) graph.add(maker, product);

  const std::vector<std::uint32_t> components = graph.components();
  std::vector<std::uint32_t> labels(species, unassigned);
  for (const auto& [maker, product] : links) {
    if (components[maker] == components[product]) graph.label_upstream(maker, labels);
  }
  for_each_reactant(simple, species, [&](const SimpleFlux& flux, std::uint32_t reactant, int direction) {
    double surplus = 0;
    for (const Change& change : *flux.changes) {
      const double gain = net_gain(change, direction);
      if (change.species == reactant || (gain > 0 && components[change.species] == components[reactant]))
        surplus += gain;
    }
    if (surplus > 0 && !undoes_binding(flux, direction, species)) graph.label_upstream(reactant, labels);
  });
  std::vector<bool> autocatalytic;
  for (const std::uint32_t label : labels) autocatalytic.push_back(label != unassigned);
  return autocatalytic;
}

}  // namespace rxn
