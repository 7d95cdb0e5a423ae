#include "runtime/analysis/attraction/complex_balance.hpp"

#include "lang/symbolic/transform.hpp"

namespace rxn {
namespace {

/// As a product of powers of the species. Nothing if a coefficient is not whole.
std::optional<Expr> complex_as_product(const std::vector<Participant>& side, const Values& values) {
  Expr complex = 1;
  for (const auto& [symbol, coefficient] : side) {
    const Expr count = values.with_parameters(coefficient);
    if (!count.integer()) return std::nullopt;
    if (symbol.is(Role::species)) complex = complex * power(symbol, count);
  }
  return complex;
}

bool is_complex_balanced(const Attractor& subject, const NetworkStructure& network) {
  const Values& values = subject.dynamics.values;
  ExprMap<Expr> inflows;
  for (const Reaction& reaction : subject.dynamics.model.reactions) {
    const auto from = complex_as_product(reaction.reactants, values),
               to = complex_as_product(reaction.products, values);
    if (!from || !to) return false;
    inflows[*from] = inflows[*from] - reaction.flux;
    inflows[*to] = inflows[*to] + reaction.flux;
  }
  if (network.verdict == DeficiencyVerdict::one_stable_positive) return true;
  if (!subject.point.exact) return false;
  const std::vector<Expr> state(subject.point.exact->begin(), subject.point.exact->end());
  return std::ranges::all_of(inflows, [&](const auto& entry) {
    return substitute(values.with_parameters(entry.second), Role::species, state).is_zero();
  });
}

}  // namespace

std::optional<GlobalProof> prove_by_complex_balance(const Attractor& subject, const NetworkStructure& network) {
  using enum GlobalProof::Argument;
  const Model& model = subject.dynamics.model;
  const auto is_plain_amount = [&](const Quantity& species) {
    return species.is_amount && !subject.dynamics.sinks[species.symbol.index()];
  };
  if (!network.is_mass_action || !network.weakly_reversible || !std::ranges::all_of(model.species, is_plain_amount) ||
      !subject.is_inside(subject.point) || !is_complex_balanced(subject, network))
    return std::nullopt;
  const Equilibria& equilibria = subject.equilibria;
  GlobalProof proof{balanced_without_boundary_equilibria};
  if (!equilibria.complete() || equilibria.points.size() > 1 || !equilibria.families.empty()) {
    if (network.linkage_classes > 1 && subject.dynamics.jacobian.size() > 3) return std::nullopt;
    proof.argument = network.linkage_classes == 1 ? balanced_in_one_linkage_class : balanced_in_three_dimensions;
  }
  std::vector<Expr> terms;
  for (const Quantity& species : model.species) {
    const std::size_t i = species.symbol.index();
    const Expr level =
        subject.point.exact ? (*subject.point.exact)[i] : Expr::from_double(subject.point.state[i].value());
    terms.push_back(species.symbol * (call(Function::log, {species.symbol / level}) - 1));
  }
  proof.function = sum(std::move(terms));
  return proof;
}

}  // namespace rxn
