#include "runtime/analysis/bifurcation/bifurcation.hpp"

#include <algorithm>

#include "runtime/analysis/bifurcation/cycles.hpp"
#include "runtime/analysis/bifurcation/passages.hpp"
#include "runtime/analysis/bifurcation/stretches.hpp"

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

}  // namespace

Standing Bifurcation::standing() const { return std::ranges::max(stretches, {}, &Stretch::standing).standing; }

std::vector<std::pair<Stretch, std::size_t>> Bifurcation::stretches_with_cycles() const {
  std::set<double> ends;
  for (const auto& family : cycles) ends.insert({family.front().value, family.back().value});
  std::vector<std::pair<Stretch, std::size_t>> parts;
  for (const Stretch& whole : stretches) {
    for (Stretch part = whole; part.range.low < whole.range.high; part.range.low = part.range.high) {
      const auto next = ends.upper_bound(part.range.low);
      part.range.high = next == ends.end() ? whole.range.high : std::min(*next, whole.range.high);
      const auto count = static_cast<std::size_t>(std::ranges::count_if(cycles, [&](const auto& family) {
        return Interval(family.front().value, family.back().value).contains(part.range);
      }));
      if (part.range.low > whole.range.low && parts.back().second == count) {
        parts.back().first.range.high = part.range.high;
      } else {
        parts.emplace_back(part, count);
      }
    }
  }
  return parts;
}

Bifurcation find_bifurcations(const Model& model, const Values& values, const Expr& parameter, Interval range,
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
  for (SpecialPoint& point : result.points) bring_within_one_turn(point, result.angles);
  result.has_changing_period = std::ranges::any_of(sampler.values_inside(range), [&](double value) {
    return sampler.censuses().at(value).angles > result.angles.size();
  });
  result.likely_amounts = sampler.likely_amounts();
  add_stable_cycles(problem, result, effort, progress);
  return result;
}

}  // namespace rxn
