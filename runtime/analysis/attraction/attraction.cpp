#include "runtime/analysis/attraction/attraction.hpp"

#include "lang/model/boundary.hpp"
#include "lang/symbolic/transform.hpp"
#include "runtime/analysis/attraction/complex_balance.hpp"
#include "runtime/analysis/attraction/lyapunov.hpp"
#include "runtime/analysis/attraction/trapping_line.hpp"

namespace rxn {
namespace {

using Argument = GlobalProof::Argument;

bool are_smooth(const Attractor& subject, double least_amount) {
  Box space;
  for (const bool is_positive : subject.is_positive)
    space.push_back(is_positive ? Interval(least_amount, Interval::infinity) : Interval::whole());
  std::vector<Expr> rates;
  for (const std::size_t i : subject.dynamics.coordinates.active) rates.push_back(subject.dynamics.rates[i]);
  // A root is smooth only away from zero.
  const bool has_root = least_amount == 0 && !std::ranges::all_of(atoms_of(rates), [](const Expr& atom) {
                          return !atom.varies() || atom.is(Kind::symbol) || atom.is(Function::exp);
                        });
  return !has_root && is_regular_over(rates, space);
}

bool is_linear(const Dynamics& dynamics) {
  return std::ranges::none_of(dynamics.rates, &Expr::is_piecewise) &&
         std::ranges::all_of(dynamics.jacobian,
                             [](const auto& row) { return std::ranges::none_of(row, &Expr::varies); });
}

/// Then a lone species has no second equilibrium above zero, whatever functions its rate has.
bool growth_per_head_falls(const Attractor& subject) {
  const std::vector<std::size_t>& active = subject.dynamics.coordinates.active;
  if (active.size() != 1 || !subject.is_positive[active[0]] || !subject.is_inside(subject.point) ||
      subject.point.verdict.type != EquilibriumType::node)
    return false;
  const Expr& species = subject.dynamics.model.species[active[0]].symbol;
  const Expr slope = derivative(expand(subject.dynamics.rates[active[0]] / species), species);
  const Box space(subject.is_positive.size(), Interval(std::numeric_limits<double>::min(), Interval::infinity));
  const auto is_negative = [&](const Expr& term) {
    const auto is_positive = [&](const Expr& factor) {
      return factor.base() == species || enclose(factor, {{}, space}).low > 0;
    };
    return term.value().sign() < 0 && std::ranges::all_of(term.factors(), is_positive);
  };
  return !slope.is_piecewise() && std::ranges::all_of(slope.terms(), is_negative);
}

/// Whether runs with positive amounts cannot end at this equilibrium on an edge: it repels, or a species can invade it
/// and the edge is its stable manifold.
bool cannot_be_reached(const Attractor& subject, const Equilibrium& other) {
  if (other.verdict.stability != Stability::unstable || other.verdict.type == EquilibriumType::nonhyperbolic)
    return false;
  if (other.verdict.type != EquilibriumType::saddle) return true;
  Box box;
  constexpr double rounding = 1e-9;
  for (const auto& value : other.state) box.push_back(value.value_or(0) * Interval(1 - rounding, 1 + rounding));
  return std::ranges::any_of(subject.dynamics.coordinates.active, [&](std::size_t i) {
    const Expr &species = subject.dynamics.model.species[i].symbol, &rate = subject.dynamics.rates[i];
    return other.state[i] == 0.0 && substitute(rate, species, 0).is_zero() &&
           enclose(derivative(rate, species), {{}, box}).low > 0;
  });
}

std::optional<GlobalProof> in_plane(const Attractor& subject, const Cycles& cycles, const Effort& effort) {
  const auto is_amount = [&](std::size_t i) { return subject.dynamics.model.species[i].is_amount; };
  const bool has_no_cycle = cycles.basis == Cycles::Basis::index || (cycles.dulac && cycles.dulac->sign != 0);
  if (!has_no_cycle || !std::ranges::all_of(subject.dynamics.coordinates.active, is_amount) || !are_smooth(subject, 0))
    return std::nullopt;
  // A loop of saddles would have to run round the whole boundary, with one at each corner.
  std::size_t saddles = 0;
  for (const Equilibrium& other : subject.equilibria.points) {
    if (&other != &subject.point && !cannot_be_reached(subject, other)) return std::nullopt;
    saddles += other.verdict.type == EquilibriumType::saddle ? 1 : 0;
  }
  if (saddles > 2 && !subject.dynamics.constraints.empty()) return std::nullopt;
  const auto bounded = find_bounded_sum(subject, effort);
  return bounded ? std::optional(GlobalProof{.argument = Argument::plane, .bounded_sum = bounded}) : std::nullopt;
}

std::optional<GlobalProof> proof_for(const Attractor& subject, const Cycles& cycles,
                                     const std::optional<NetworkStructure>& network, const Effort& effort) {
  const Equilibria& equilibria = subject.equilibria;
  const std::size_t dimension = subject.dynamics.jacobian.size();
  const auto is_rival = [&](const Equilibrium& other) { return &other != &subject.point && subject.is_inside(other); };
  if (std::ranges::any_of(equilibria.points, is_rival)) return std::nullopt;
  const bool is_stable = subject.point.verdict.stability == Stability::stable;
  const bool knows_all = equilibria.complete() && equilibria.families.empty();
  if (is_stable && is_linear(subject.dynamics)) return GlobalProof{Argument::linear};
  if (is_stable && dimension == 1 && (knows_all || growth_per_head_falls(subject)) &&
      are_smooth(subject, std::numeric_limits<double>::min()))
    return GlobalProof{Argument::sign_of_rate};
  if (subject.is_positive.size() == 1 && !subject.dynamics.model.species[0].is_amount && subject.is_positive[0])
    return std::nullopt;
  if (auto proof = is_stable && network ? prove_by_complex_balance(subject, *network) : std::nullopt) return proof;
  if (static_cast<double>(dimension) > effort.most_species_in_symbols()) return std::nullopt;
  if (auto proof = find_lyapunov_function(subject, effort)) return proof;
  return is_stable && dimension == 2 && knows_all ? in_plane(subject, cycles, effort) : std::nullopt;
}

/// Otherwise no start with positive amounts has these totals.
bool has_room(const Dynamics& dynamics) {
  const std::vector<double>& start = dynamics.values.start;
  return std::ranges::all_of(dynamics.constraints, [&](const Constraint& law) {
    return std::ranges::any_of(law.coefficients, [&](const auto& entry) {
      return start[entry.first] != 0 || entry.second.sign() < 0 || !dynamics.model.species[entry.first].is_amount;
    });
  });
}

}  // namespace

bool Attractor::is_inside(const Equilibrium& other) const {
  return std::ranges::all_of(dynamics.coordinates.active,
                             [&](std::size_t i) { return !is_positive[i] || other.state[i] > 0.0; });
}

std::vector<Expr> Attractor::species_by(const std::vector<std::size_t>& kept) const {
  std::vector<Law> with_numbers = laws;
  for (Law& law : with_numbers) law.symbol = dynamics.values.with_parameters(law.total);
  return species_in_terms_of(kept, dynamics.model, dynamics.sinks, with_numbers);
}

std::optional<GlobalProof> prove_global_attraction(const Dynamics& dynamics, const std::vector<Law>& laws,
                                                   const Equilibria& equilibria, const Cycles& cycles,
                                                   const std::optional<NetworkStructure>& network,
                                                   const Effort& effort) {
  const Model& model = dynamics.model;
  if (!model.events.empty() || dynamics.jacobian.empty() || !equilibria.angles.empty() || !has_room(dynamics))
    return std::nullopt;
  const std::vector<Interval> parameters(dynamics.values.parameters.begin(), dynamics.values.parameters.end());
  std::vector<bool> amounts, populations;
  for (const Quantity& species : model.species) {
    amounts.push_back(species.is_amount);
    populations.push_back(dynamics.values.start[species.symbol.index()] >= 0);
  }
  const std::vector<Boundary> boundaries = boundary_behaviour(model, parameters);
  for (std::size_t i = 0; i < amounts.size(); ++i) {
    if (amounts[i] && boundaries[i].drain) return std::nullopt;
  }
  // Equations often stand for populations without saying so.
  populations = non_negative_species(model, parameters, populations);
  // The proofs for a lone species show by themselves that it stays positive.
  if (populations.size() == 1 && dynamics.values.start[0] > 0) populations[0] = true;
  Matrix<bool> domains{amounts};
  if (populations != amounts) domains.push_back(populations);
  for (const std::vector<bool>& is_positive : domains) {
    std::vector<const Equilibrium*> candidates;
    for (const Equilibrium& point : equilibria.points) {
      const auto is_allowed = [&](std::size_t i) { return !is_positive[i] || point.state[i] >= 0.0; };
      if (point.verdict.stability != Stability::unstable &&
          std::ranges::all_of(dynamics.coordinates.active, is_allowed))
        candidates.push_back(&point);
    }
    const auto is_undecided = [](const Equilibrium* point) { return point->verdict.stability == Stability::undecided; };
    if (!std::ranges::all_of(candidates, is_undecided)) std::erase_if(candidates, is_undecided);
    if (candidates.size() != 1 || candidates[0]->verdict.stability == Stability::neutral) continue;
    std::optional<GlobalProof> proof;
    succeeds(
        [&] { proof = proof_for({dynamics, laws, equilibria, *candidates[0], is_positive}, cycles, network, effort); });
    if (!proof) continue;
    proof->point = candidates[0] - equilibria.points.data();
    for (const std::size_t i : dynamics.coordinates.active) {
      if (is_positive[i] && !amounts[i]) proof->taken_positive.push_back(i);
    }
    return proof;
  }
  return std::nullopt;
}

}  // namespace rxn
