#include "runtime/analysis/cycles/cycles.hpp"

#include "runtime/analysis/cycles/refinement.hpp"
#include "runtime/analysis/cycles/trapping_ring.hpp"

namespace rxn {
namespace {

bool is_linear(const ReducedModel& model) {
  return std::ranges::all_of(model.rates, [&](const Expr& rate) {
    const auto is_constant = [&](const Expr& unknown) { return !derivative(rate, unknown).varies(); };
    return !rate.is_piecewise() && std::ranges::all_of(model.unknowns, is_constant);
  });
}

bool has_nothing_to_go_round(const ReducedModel& model, const Equilibria& equilibria) {
  const auto is_saddle_or_on_edge = [&](const Equilibrium& point) {
    return point.verdict.type == EquilibriumType::saddle || std::ranges::any_of(model.independent, [&](std::size_t i) {
             return model.model->species[i].is_amount && point.state[i] == 0.0;
           });
  };
  return equilibria.complete() && equilibria.families.empty() &&
         std::ranges::all_of(equilibria.points, is_saddle_or_on_edge) &&
         is_regular_over(model.rates, open_state_space(model));
}

/// Gives whether it could.
bool rule_out_cycles(const ReducedModel& model, const Equilibria& equilibria, const Effort& effort, Cycles& result) {
  using enum Cycles::Basis;
  if (!model.model->events.empty() || model.model.system().depends_on_time()) return false;
  const bool has_angle = std::ranges::any_of(model.turns, [](double turn) { return turn > 0; });
  const bool is_plane = model.size() == 2 && !has_angle;
  if (model.size() < 2 && !has_angle) {
    result.basis = one_species;
  } else if (!has_angle && is_linear(model)) {
    result.basis = linear;
  } else if (is_plane && (result.dulac = find_dulac_proof(model, effort))) {
    result.basis = dulac;
  } else if (is_plane && has_nothing_to_go_round(model, equilibria)) {
    result.basis = index;
  }
  return result.standing() == Standing::proved;
}

}  // namespace

Standing Cycles::standing() const {
  if (basis < Basis::searched) return Standing::proved;
  return basis == Basis::searched && !search.is_over_budget ? Standing::observed : Standing::unknown;
}

bool has_repeating_events(const Model& model) {
  const auto repeats = [](const Event& event) {
    return event.timing != Event::Timing::at &&
           std::ranges::all_of(event.assignments, [](const Assignment& each) { return each.target.is(Role::species); });
  };
  return !model.events.empty() && !model.has_memory() && std::ranges::all_of(model.events, repeats);
}

Matrix<double> states_of(const Equilibria& equilibria) {
  Matrix<double> states;
  for (const Equilibrium& point : equilibria.points) {
    std::vector<double>& state = states.emplace_back();
    for (const std::optional<double>& value : point.state) state.push_back(value.value_or(0));
  }
  return states;
}

Cycles find_cycles(const ReducedModel& model, const Equilibria& equilibria, const Matrix<double>& starts,
                   bool run_repeats, const Effort& effort) {
  Cycles result{.dimension = model.size()};
  for (std::size_t i = 0; i < model.sinks.size(); ++i) {
    if (!model.sinks[i]) result.species.push_back(i);
  }
  if (rule_out_cycles(model, equilibria, effort, result) || model.size() == 0) return result;
  Budget budget(effort.cycle_units());
  const PhaseSpace space(model, {}, states_of(equilibria), budget);
  result.forcing_period = space.forcing_period;
  result.basis = space.is_forced && space.forcing_period == 0 ? Cycles::Basis::not_periodic : Cycles::Basis::searched;
  if (result.basis != Cycles::Basis::searched) return result;
  SearchPlan plan{.scattered = static_cast<std::size_t>(effort.factor * (space.is_forced ? 8 : 4)),
                  .tries_close_returns = true,
                  .steps_per_run = static_cast<std::size_t>(4000 * std::sqrt(effort.factor)),
                  .steps_from_start = run_repeats ? 60'000U : 0U};
  for (const std::vector<double>& start : starts) plan.starts.push_back(model.point_of(start));
  result.search = search_for_cycles(space, plan);
  const bool can_be_trapped = model.size() == 2 && !space.is_forced && model.is_continuous && effort.derives_all &&
                              equilibria.complete() && equilibria.families.empty();
  for (FoundCycle& rough : std::exchange(result.search.cycles, {})) {
    budget.renew(effort.cycle_units());
    std::optional<FoundCycle> cycle;
    succeeds([&] { cycle = confirm(space, std::move(rough)); });
    if (!cycle) ++result.search.unconfirmed;
    if (!cycle || std::ranges::any_of(result.found, [&](const Cycle& known) { return are_alike(known, *cycle, 1e-4); }))
      continue;
    budget.renew(effort.cycle_units() / 10);
    if (can_be_trapped) succeeds([&] { cycle->is_proved = has_trapping_ring(space, *cycle); });
    result.found.push_back(std::move(static_cast<Cycle&>(*cycle)));
  }
  return result;
}

}  // namespace rxn
