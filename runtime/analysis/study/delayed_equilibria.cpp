#include "runtime/analysis/study/delayed_equilibria.hpp"

#include <algorithm>

#include "lang/model/delays.hpp"
#include "lang/symbolic/transform.hpp"
#include "runtime/analysis/delays/delay_linearisation.hpp"
#include "runtime/analysis/equilibria/attach_formulas.hpp"

namespace rxn {
namespace {

/// Whether the lag can change with all else kept: a number, or a parameter with no other part in the model.
bool stands_alone(const Expr& lag, const std::vector<Expr>& lags, const Model& prompt) {
  if (lag.is_constant()) return true;
  if (!lag.is(Role::parameter)) return false;
  const auto has_it = [&](const Expr& expr) { return contains(expr, lag); };
  const auto needs_it = [&](const Quantity& quantity) { return quantity.value && has_it(*quantity.value); };
  return std::ranges::count_if(lags, has_it) == 1 && std::ranges::none_of(prompt.parameters, needs_it) &&
         std::ranges::none_of(prompt.species, needs_it) && std::ranges::none_of(derive_system(prompt).rates, has_it);
}

bool has_bearing(const LinearDelaySystem::Term& term) {
  return std::ranges::any_of(term.slopes, [](const auto& row) { return std::ranges::count(row, 0) < std::ssize(row); });
}

/// The run is at an equilibrium that is stable, and so stays.
void confirm_destination(Study& study) {
  Fate& fate = study.run.fate;
  if (!fate.is_equilibrium() || !study.model().events.empty()) return;
  for (const Equilibrium& point : study.equilibria.points) {
    const auto is_there = [&](std::size_t i) {
      constexpr double same_place = 1e-5;
      return std::abs(point.state[i].value_or(fate.state[i]) - fate.state[i]) <=
             same_place * hull(study.run.trajectory.range(i), fate.state[i]).magnitude();
    };
    const bool holds_it = point.verdict.stability == Stability::stable ||
                          (point.verdict.stability == Stability::unstable && fate.time == 0);
    if (!holds_it || !std::ranges::all_of(fate.species, is_there)) continue;
    fate.standing = Standing::computed;
    for (const std::size_t i : fate.species) fate.state[i] = point.state[i].value_or(fate.state[i]);
  }
}

}  // namespace

void add_delayed_equilibria(Study& study, const Effort& effort) {
  const Derivation& derivation = study.derivation;
  const Values& values = study.values;
  const Model prompt = without_delays(study.model());
  const Dynamics dynamics(prompt, values, rates_at(derive_system(prompt).rates, values), derivation.sinks, study.laws);
  study.independent = dynamics.coordinates.independent;
  if (derivation.system().is_forced()) return;
  study.equilibria = find_equilibria(dynamics, {}, {values.start, study.run.result.state}, effort);
  attach_formulas(study.equilibria, derivation.formulas, derivation.laws, values);
  for (Family& family : study.equilibria.families) {
    family.attracts = {};
    family.invasions.clear();
  }
  const DelayLinearisation linearisation(study.model(), derivation.system(), dynamics.coordinates);
  const std::vector<Expr>& lags = linearisation.lags();
  for (Equilibrium& point : study.equilibria.points) {
    std::vector<double> state;
    for (const auto& amount : point.state) state.push_back(amount.value_or(0));
    const bool is_smooth =
        point.verdict.reason != Reason::at_a_switch && !is_at_a_switch(derivation.system().rates, values, state);
    const auto system = is_smooth ? linearisation.at(values.parameters, state) : std::nullopt;
    constexpr std::size_t decaying_shown = 4, most_lags = 3, most_swept = 8;
    point.linear = {};
    point.verdict = system ? rightmost_roots(*system, decaying_shown, effort.factor).verdict()
                           : Verdict{.reason = is_smooth ? Reason::no_linearisation : Reason::at_a_switch};
    if (!system || point.verdict.reason == Reason::too_many_roots || !effort.derives_all || lags.size() > most_lags ||
        static_cast<double>(study.independent.size()) > most_swept * effort.factor)
      continue;
    for (std::size_t term = 0; term < lags.size(); ++term) {
      auto found = has_bearing(system->delayed[term]) && stands_alone(lags[term], lags, prompt)
                       ? stable_delays(*system, term, point.verdict.stability, effort.factor)
                       : std::nullopt;
      if (!found) continue;
      found->lag = lags[term];
      study.stable_delays[&point - study.equilibria.points.data()].push_back(std::move(*found));
    }
  }
  if (study.run.trajectory.columns.size() == prompt.species.size()) confirm_destination(study);
}

}  // namespace rxn
