#include "runtime/analysis/structure/network.hpp"

#include "runtime/analysis/algebra/null_space.hpp"

namespace rxn {
namespace {

using Complex = SparseVector<Rational>;
using Graph = std::vector<std::vector<std::size_t>>;

struct ComplexHash {
  std::size_t operator()(const Complex& complex) const {
    std::size_t hash = 0;
    for (const auto& [species, count] : complex) hash = (hash * 31 + count.hash()) * 1'000'003 + species;
    return hash;
  }
};

std::optional<Complex> complex_of(const std::vector<Participant>& side, const Values* values) {
  Complex complex;
  for (const auto& [symbol, coefficient] : side) {
    if (!symbol.is(Role::species)) continue;
    // Rounding an irrational one could change the rank, and so the deficiency.
    const bool is_known = coefficient.is(Kind::number) || values == nullptr;
    const Expr number = is_known ? coefficient : values->with_parameters(coefficient);
    if (!number.is(Kind::number) || number.value().sign() < 0) return std::nullopt;
    if (!number.is_zero()) complex.emplace(symbol.index(), number.value());
  }
  return complex;
}

/// Marks what can be reached from `start`, and counts what was new.
std::size_t flood(const std::vector<const Graph*>& graphs, std::size_t start, std::vector<bool>& seen) {
  std::vector<std::size_t> reached{start};
  seen[start] = true;
  for (std::size_t i = 0; i < reached.size(); ++i) {
    for (const Graph* graph : graphs) {
      for (const std::size_t next : (*graph)[reached[i]]) {
        if (!seen[next]) reached.push_back(next);
        seen[next] = true;
      }
    }
  }
  return reached.size();
}

bool has_positive_constant(const Reaction& reaction, const Values* values) {
  if (values == nullptr) return reaction.rate.terms().size() == 1 && reaction.rate.value().sign() > 0;
  const auto is_positive = [&](const Participant& p) {
    return p.symbol.is(Role::species) || values->at_start(p.symbol) > 0;
  };
  return values->at_start(reaction.rate) > 0 && std::ranges::all_of(reaction.reactants, is_positive);
}

}  // namespace

std::optional<NetworkStructure> network_structure(const Model& model, const std::vector<bool>& sinks,
                                                  const Values* values) {
  std::unordered_map<Complex, std::size_t, ComplexHash> complexes;
  complexes.reserve(model.reactions.size());
  Graph forward;
  Graph backward;
  NullSpace<Rational> conserved(model.species.size(), 1);
  const auto number_of = [&](const Complex& complex) {
    const std::size_t number = complexes.try_emplace(complex, complexes.size()).first->second;
    forward.resize(complexes.size());
    backward.resize(complexes.size());
    return number;
  };
  for (const Reaction& reaction : model.reactions) {
    const auto from = complex_of(reaction.reactants, values);
    auto to = complex_of(reaction.products, values);
    if (reaction.law == Reaction::Law::equation || !from || !to) return std::nullopt;
    const std::size_t source = number_of(*from);
    const std::size_t target = number_of(*to);
    forward[source].push_back(target);
    backward[target].push_back(source);
    add_multiple(*to, Rational(-1), *from);
    conserved.require_zero(*to);
  }
  if (complexes.empty()) return std::nullopt;

  NetworkStructure structure{.complexes = complexes.size(), .weakly_reversible = true};
  std::vector<bool> linked(complexes.size());
  std::vector<bool> downstream = linked;
  std::vector<bool> upstream = linked;
  for (std::size_t complex = 0; complex < complexes.size(); ++complex) {
    if (linked[complex]) continue;
    ++structure.linkage_classes;
    const std::size_t size = flood({&forward, &backward}, complex, linked);
    if (flood({&forward}, complex, downstream) < size || flood({&backward}, complex, upstream) < size)
      structure.weakly_reversible = false;
  }
  structure.deficiency = static_cast<long>(structure.complexes - structure.linkage_classes - conserved.rank());
  const bool changing_compartment =
      std::ranges::any_of(model.species, [](const Quantity& s) { return s.compartment && s.compartment->varies(); });
  structure.is_mass_action =
      !changing_compartment && std::ranges::all_of(model.reactions, [&](const Reaction& reaction) {
        return reaction.law == Reaction::Law::mass_action && !reaction.rate.varies() &&
               (values == nullptr || has_positive_constant(reaction, values));
      });
  if (structure.deficiency == 0 && structure.is_mass_action && model.events.empty() &&
      std::ranges::all_of(model.species, &Quantity::is_amount) &&
      std::ranges::all_of(model.reactions,
                          [&](const Reaction& reaction) { return has_positive_constant(reaction, values); })) {
    if (std::ranges::count(sinks, true) == 0) structure.verdict = DeficiencyVerdict::nothing_positive;
    if (structure.weakly_reversible) structure.verdict = DeficiencyVerdict::one_stable_positive;
  }
  return structure;
}

}  // namespace rxn
