#include "runtime/analysis/bifurcation/bifurcation.hpp"

#include <algorithm>

#include "lang/model/features.hpp"
#include "runtime/analysis/bifurcation/branch_forms.hpp"
#include "runtime/analysis/bifurcation/cycle_sweep.hpp"
#include "runtime/analysis/bifurcation/delayed_diagram.hpp"
#include "runtime/analysis/bifurcation/passages.hpp"
#include "runtime/analysis/bifurcation/stretches.hpp"
#include "runtime/analysis/bifurcation/thresholds.hpp"
#include "runtime/analysis/cycles/dulac.hpp"

namespace rxn {
namespace {

/// A census may show a branch that was not known, and a branch a stretch that has no census.
Tracing trace_until_consistent(const OneParameter& problem, Interval range, const CriticalValues& critical,
                               Sampler& sampler, const Progress& progress) {
  constexpr int most_rounds = 3;
  for (int round = 1;; ++round) {
    Tracing tracing = trace_branches(problem, range, sampler.censuses(), critical, progress);
    move_onto_cuts(tracing.points, critical, range);
    const bool missed_some = sampler.look_again_at(tracing.unseeded);
    const bool has_new = sampler.cover(cuts_of(tracing.points, critical, range), tracing.branches);
    if (round == most_rounds || !(missed_some || has_new)) return tracing;
  }
}

std::vector<std::vector<BranchPoint>> within_one_turn(const std::vector<std::vector<BranchPoint>>& branches,
                                                      const std::vector<Angle>& angles) {
  std::vector<std::vector<BranchPoint>> parts;
  for (const auto& branch : branches) {
    for (std::size_t i = 0; i < branch.size(); ++i) {
      const auto wraps = [&](const Angle& angle) {
        return angle.excess_turns(branch[i].state[angle.species]) !=
               angle.excess_turns(branch[i - 1].state[angle.species]);
      };
      if (i == 0 || std::ranges::any_of(angles, wraps)) parts.emplace_back();
      parts.back().push_back({branch[i].value, within_one_turn(branch[i].state, angles), branch[i].stability});
    }
  }
  return parts;
}

/// Its arms stay beside it, even past the end of the turn.
void bring_within_one_turn(SpecialPoint& point, const std::vector<Angle>& angles) {
  if (angles.empty()) return;
  point.state = within_one_turn(point.state, angles);
  for (Passage& passage : point.passages) {
    for (BranchPoint& arm : passage)
      arm.state = mixed(point.state, 1, within_one_turn(mixed(arm.state, 1, point.state, -1), angles), 1);
  }
}

/// An empty diagram, if the rates repeat in time.
std::optional<Bifurcation> forced_diagram(const Model& model, const Values& values, const Expr& parameter,
                                          Interval range, const Effort& effort) {
  if (static_cast<double>(model.species.size()) > effort.most_species()) return std::nullopt;
  const ReducedModel reduced(model, values, {&parameter, 1}, effort);
  if (reduced.size() == 0) return std::nullopt;
  Budget none(0);
  const auto period_at = [&](double share) {
    return PhaseSpace(reduced, {std::lerp(range.low, range.high, share)}, {}, none).forcing_period;
  };
  Bifurcation diagram{parameter, range};
  diagram.cycles.forcing_period = period_at(0.381);
  if (diagram.cycles.forcing_period == 0) return std::nullopt;
  if (period_at(0.737) != diagram.cycles.forcing_period) {
    throw InputError(Diagnostic{
        {},
        "the forcing's period changes with " + parameter.name() + ", which is not supported",
        "measure the time in periods of the forcing, so that " + parameter.name() + " scales the rates instead"});
  }
  for (std::size_t i = 0; i < reduced.sinks.size(); ++i) {
    if (!reduced.sinks[i]) diagram.species.push_back(i);
  }
  for (std::size_t i = 0; i < reduced.size(); ++i) {
    if (reduced.turns[i] > 0)
      diagram.angles.push_back({reduced.independent[i], reduced.turns[i], {{reduced.independent[i], 1}}});
  }
  diagram.has_totals = diagram.species.size() > reduced.size();
  diagram.stretches = {{range}};
  return diagram;
}

}  // namespace

std::vector<std::vector<double>> states_at(const std::vector<std::vector<BranchPoint>>& branches, double value) {
  std::vector<std::vector<double>> states;
  for (const auto& branch : branches) {
    for (std::size_t i = 1; i < branch.size(); ++i) {
      const BranchPoint& from = branch[i - 1];
      if ((from.value < value) == (branch[i].value < value)) continue;
      const double share = (value - from.value) / (branch[i].value - from.value);
      std::ranges::transform(from.state, branch[i].state, std::back_inserter(states.emplace_back()),
                             [&](double a, double b) { return std::lerp(a, b, share); });
    }
  }
  return states;
}

bool Bifurcation::is_zero_at(const SpecialPoint& point, std::size_t which) const {
  constexpr double beside_an_arm = 1e-5, beside_a_branch = 1e-9;
  double size = 0;
  for (const auto& branch : branches) size = std::max(size, std::abs(branch[branch.size() / 2].state[which]));
  for (const Passage& passage : point.passages) {
    size = 0;
    for (const BranchPoint& arm : passage) size = std::max(size, std::abs(arm.state[which]));
    if (std::abs(point.state[which]) < beside_an_arm * size) return true;
  }
  return std::abs(point.state[which]) <= beside_a_branch * size;
}

std::vector<std::size_t> Bifurcation::species_to_draw(std::vector<std::size_t> chosen) const {
  if (!chosen.empty()) return chosen;
  chosen = species;
  // An angle that goes round has no telling range.
  if (!cycles.branches.empty())
    std::ranges::stable_partition(chosen,
                                  [&](std::size_t i) { return std::ranges::count(angles, i, &Angle::species) == 0; });
  chosen.resize(std::min<std::size_t>(2, chosen.size()));
  return chosen;
}

bool Bifurcation::is_prominent(const CyclePoint& point) const {
  constexpr double narrow = 0.008;
  constexpr std::ptrdiff_t few_points = 8;
  const auto is_event = [](const CyclePoint& each) { return each.event != CycleEvent::left; };
  return is_event(point) &&
         (point.stable_width > narrow * range.width() || std::ranges::count_if(cycles.points, is_event) <= few_points);
}

std::optional<Bifurcation> Bifurcation::without_idle_hopf_points() const {
  const auto is_idle = [](const SpecialPoint& point) {
    return point.kind == SpecialPoint::Kind::hopf &&
           std::ranges::count(point.passages[0], Stability::unstable, &BranchPoint::stability) == 2;
  };
  constexpr std::ptrdiff_t few = 2;
  if (obstacle != Obstacle::delays || std::ranges::count_if(points, is_idle) <= few) return std::nullopt;
  Bifurcation plain = *this;
  std::erase_if(plain.points, is_idle);
  join_unchanged(plain.stretches, plain.points);
  return plain;
}

Standing Bifurcation::standing() const { return std::ranges::max(stretches, {}, &Stretch::standing).standing; }

std::vector<std::pair<Stretch, std::size_t>> Bifurcation::stretches_with_cycles() const {
  std::set<double> ends;
  const std::vector<Interval> stable = cycles.stable_ranges();
  for (const Interval each : stable) ends.insert({each.low, each.high});
  std::vector<std::pair<Stretch, std::size_t>> parts;
  for (const Stretch& whole : stretches) {
    for (Stretch part = whole; part.range.low < whole.range.high; part.range.low = part.range.high) {
      const auto next = ends.upper_bound(part.range.low);
      part.range.high = next == ends.end() ? whole.range.high : std::min(*next, whole.range.high);
      const auto count = static_cast<std::size_t>(
          std::ranges::count_if(stable, [&](Interval each) { return each.contains(part.range); }));
      if (part.range.low > whole.range.low && parts.back().second == count) {
        parts.back().first.range.high = part.range.high;
      } else {
        parts.emplace_back(part, count);
      }
    }
  }
  return parts;
}

Bifurcation follow_equilibria(const Model& model, const Values& values, const Expr& parameter, Interval range,
                              const Effort& effort, const Progress& progress) {
  const OneParameter problem(model, values, parameter, effort);
  Bifurcation result{parameter, range, problem.coordinates.active};
  result.angles = problem.angles;
  result.has_totals = !problem.laws.empty();

  const CriticalValues critical = critical_values(problem, range, effort);
  Sampler sampler(problem, range, critical, effort, progress);
  Tracing tracing = trace_until_consistent(problem, range, critical, sampler, progress);
  result.stretches = stretches_between(cuts_of(tracing.points, critical, range), sampler);
  result.points = explain_cuts(tracing, result.stretches);
  join_unchanged(result.stretches, result.points);
  result.obstacle = sampler.obstacle();
  result.values_sampled = sampler.censuses().size();
  result.has_families = sampler.has_seen_families();
  result.lost_a_branch = tracing.lost_a_branch;
  result.branches = within_one_turn(tracing.branches, result.angles);
  for (SpecialPoint& point : result.points) {
    bring_within_one_turn(point, result.angles);
    if (point.kind == SpecialPoint::Kind::branch) classify_branch_point(problem, point);
  }
  result.has_changing_period = std::ranges::any_of(sampler.values_inside(range), [&](double value) {
    return sampler.censuses().at(value).angles > result.angles.size();
  });
  result.likely_amounts = sampler.likely_amounts();
  return result;
}

Bifurcation find_bifurcations(const Model& model, const Values& values, const Expr& parameter, Interval range,
                              const Effort& effort, const Progress& progress) {
  refuse_features(model, "a bifurcation diagram", {Feature::implicit_parts});
  if (model.has_delayed_rates()) return follow_with_delays(model, values, parameter, range, effort, progress);
  const bool is_forced =
      std::ranges::any_of(model.reactions, [](const Reaction& each) { return each.flux.has(Role::time); });
  std::optional<Bifurcation> forced =
      is_forced ? forced_diagram(model, values, parameter, range, effort) : std::nullopt;
  Bifurcation result =
      forced ? std::move(*forced) : follow_equilibria(model, values, parameter, range, effort, progress);
  add_thresholds(result, model, values, effort);
  const ReducedModel reduced(model, values, {&parameter, 1}, effort);
  const bool has_angle = std::ranges::any_of(reduced.turns, [](double turn) { return turn > 0; });
  // A search among a continuum of closed orbits would use up its whole budget.
  const RulesOutCycles by_dulac = [&](double value) {
    if (is_forced || has_angle || reduced.size() != 2 || !model.events.empty()) return false;
    Model changed = model;
    changed.set_value({parameter, Expr::from_double(value)});
    try {
      const ReducedModel plane(changed, work_out_values(changed), {}, effort);
      return plane.size() == 2 && find_dulac_proof(plane, effort);
    } catch (const InputError&) {
      return false;
    }
  };
  if (forced || reduced.size() > 1 || has_angle)
    result.cycles = sweep_cycles(reduced, result, by_dulac, effort, progress);
  return result;
}

}  // namespace rxn
