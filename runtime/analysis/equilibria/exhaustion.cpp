#include "runtime/analysis/equilibria/exhaustion.hpp"

#include "runtime/analysis/signomial/branch_and_prune.hpp"

namespace rxn {
namespace {

std::optional<std::vector<signomial::System>> signomial_systems(const Dynamics& dynamics,
                                                                const std::vector<double>& scales) {
  const Model& model = dynamics.model;
  std::vector<Expr> rates;
  signomial::Region species(model.species.size(), {signomial::Range::zero});
  for (const std::size_t i : dynamics.coordinates.active) {
    rates.push_back(dynamics.rates[i]);
    species[i] = model.species[i].is_amount ? signomial::Range{signomial::Range::zero | signomial::Range::positive}
                                            : signomial::Range();
  }
  auto pieces = smooth_pieces(std::move(rates), dynamics.state_space());
  if (!pieces) return std::nullopt;
  std::vector<signomial::System> systems;
  for (Piece& piece : *pieces) {
    for (const Constraint& law : dynamics.constraints) piece.rates.push_back(law.residual(model));
    for (const Constraint& law : dynamics.sink_constraints) {
      if (model.species[law.pivot].is_amount)
        piece.region.push_back({-at_zero(law.residual(model), dynamics.sinks), Function::greater_equal});
    }
    auto lifted = signomial::lift(piece, species, scales);
    if (!lifted) return std::nullopt;
    std::ranges::move(*lifted, std::back_inserter(systems));
  }
  return systems;
}

std::vector<double> usual_sizes(const std::vector<Box>& equilibria, const std::vector<std::vector<double>>& hints) {
  std::vector<double> scales;
  const auto take = [&](std::size_t i, double value) {
    scales.resize(std::max(scales.size(), i + 1));
    if (std::isfinite(value)) scales[i] = std::max(scales[i], std::abs(value));
  };
  for (const Box& box : equilibria) {
    for (std::size_t i = 0; i < box.size(); ++i) take(i, box[i].middle());
  }
  const std::vector<double> at_equilibria = scales;
  for (const std::vector<double>& hint : hints) {
    for (std::size_t i = 0; i < hint.size(); ++i)
      take(i, i < at_equilibria.size() && at_equilibria[i] > 0 ? 0 : hint[i]);
  }
  return scales;
}

}  // namespace

std::optional<std::vector<Face>> rule_out_other_states(const Dynamics& dynamics, IntervalProver& prover,
                                                       const std::vector<Box>& equilibria,
                                                       const std::vector<std::vector<double>>& hints,
                                                       const Effort& effort, const IntervalProver::Examine& examine) {
  std::vector<double> scales = usual_sizes(equilibria, hints);
  scales.resize(dynamics.sinks.size());
  const auto systems = signomial_systems(dynamics, scales);
  if (!systems) return std::nullopt;
  std::vector<Box> isolated;
  const auto isolate = [&](const Box& equilibrium) {
    std::ranges::move(prover.isolating_boxes(equilibrium), std::back_inserter(isolated));
  };
  std::ranges::for_each(equilibria, isolate);
  std::vector<Face> faces;
  const auto cover = [&](std::span<const signomial::Range> species) {
    const auto lies_on = [&](const Face& face) {
      return std::ranges::all_of(face, [&](std::size_t i) { return species[i].is_zero(); });
    };
    return std::ranges::any_of(faces, lies_on) || std::ranges::any_of(isolated, [&](const Box& box) {
             return std::ranges::all_of(dynamics.coordinates.active,
                                        [&](std::size_t i) { return box[i].contains(species[i].hull()); });
           });
  };
  const auto leave_face = [&](std::span<const signomial::Range> species) {
    Face face = dynamics.coordinates.active;
    std::erase_if(face, [&](std::size_t i) { return !species[i].is_zero() || !dynamics.model.species[i].is_amount; });
    std::erase_if(faces, [&](const Face& known) { return std::ranges::includes(known, face); });
    faces.push_back(face);
    constexpr std::size_t most_faces = 6;
    return !face.empty() && faces.size() <= most_faces;
  };
  Budget budget(effort.exhaustion_units(dynamics.coordinates.active.size()));
  const auto look_in = [&](std::span<const signomial::Range> species) {
    budget.spend(300 * static_cast<double>(species.size() * species.size()));
    std::vector<double> middle;
    for (const signomial::Range& range : species) middle.push_back(range.hull().middle());
    if (const auto found = examine(middle)) isolate(*found);
  };
  const auto exhausts = [&](const signomial::System& system) {
    return signomial::has_only_known_roots(system, {cover, look_in, leave_face}, budget);
  };
  const bool is_done = attempt_exact([&] { return std::ranges::all_of(*systems, exhausts); }).value_or(false);
  return is_done ? std::optional(faces) : std::nullopt;
}

}  // namespace rxn
