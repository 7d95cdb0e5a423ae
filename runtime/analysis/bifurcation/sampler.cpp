#include "runtime/analysis/bifurcation/sampler.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "lang/support/decimal.hpp"

namespace rxn {
namespace {

constexpr int lesser_effort = 8;

/// A decimal with few digits, which keeps the exact work short, within a small share of `room` from the value.
double shortened_near(double value, double room) {
  double candidate = value;
  constexpr int most_digits = 17;
  for (int digits = 1; digits <= most_digits; ++digits) {
    candidate = rounded_to_digits(value, digits);
    if (std::abs(candidate - value) < 1e-3 * room) break;
  }
  return candidate;
}

/// Off the middle, since models tend to have their special points at round numbers.
double typical_value(Interval range) { return shortened_near(std::lerp(range.low, range.high, 0.4783), range.width()); }

bool is_hyperbolic(const Verdict& verdict) { return verdict.type <= EquilibriumType::spiral; }

bool is_regular(const Verdict& verdict) {
  return !verdict.eigenvalues.empty() && std::ranges::count(verdict.eigenvalues, 0.0) == 0;
}

Bifurcation::Obstacle obstacle_of(const Equilibria& found, bool has_general_integral) {
  using enum Bifurcation::Obstacle;
  if (found.completeness == Completeness::over_budget) return over_budget;
  // The critical values watch only the eigenvalues. A verdict by other means can change between them.
  const auto persists = [&](const Equilibrium& point) {
    return is_hyperbolic(point.verdict) || (point.verdict.type == EquilibriumType::centre && has_general_integral);
  };
  if (found.standing() > Standing::computed || !std::ranges::all_of(found.points, persists)) return degenerate;
  return none;
}

}  // namespace

Counts Census::counts() const {
  Counts counts{};
  for (const Member& member : members) ++counts[static_cast<std::size_t>(member.stability)];
  return counts;
}

Census take_census(const OneParameter& problem, double value, std::vector<std::vector<double>> hints,
                   const Effort& effort) {
  const Values there = problem.values_at(Rational::from_double(value));
  const Dynamics dynamics = problem.dynamics_at(there);
  hints.push_back(there.start);
  Equilibria found = find_equilibria(dynamics, {}, hints, effort);
  std::vector<FirstIntegral> integrals;
  const auto may_be_neutral = [](const Equilibrium& point) { return point.verdict.reason == Reason::too_degenerate; };
  if (std::ranges::any_of(found.points, may_be_neutral))
    integrals = find_first_integrals(problem.model, problem.system, problem.sinks, problem.laws, &there, {});
  if (!integrals.empty()) found = find_equilibria(dynamics, integrals, hints, effort);

  Census census{
      .has_families = !found.families.empty(), .angles = found.angles.size(), .likely_amounts = found.likely_amounts};
  const bool is_general = std::ranges::none_of(integrals, &FirstIntegral::needs_these_values);
  census.obstacle = std::max(obstacle_of(found, is_general),
                             problem.is_rounded ? Bifurcation::Obstacle::rounded : Bifurcation::Obstacle::none);
  for (const Equilibrium& point : found.points) {
    Census::Member& member = census.members.emplace_back(
        Census::Member{{}, point.verdict.stability, is_hyperbolic(point.verdict), is_regular(point.verdict)});
    for (std::size_t i = 0; i < point.state.size(); ++i)
      member.state.push_back(problem.sinks[i] ? 0 : point.state[i].value_or(0));
  }
  return census;
}

Sampler::Sampler(const OneParameter& problem, Interval range, const CriticalValues& critical, const Effort& effort,
                 const Progress& progress)
    : problem_(problem),
      range_(range),
      critical_(critical),
      // Without critical values a census proves nothing beyond itself, and there are many, so each gets less.
      effort_{critical.fixes_number ? effort.factor : effort.factor / lesser_effort},
      progress_(progress),
      bisections_left_(static_cast<int>(std::min(48 * effort.factor, 1e4))),
      is_full_effort_worthwhile_(!critical.fixes_number && critical.obstacle == Bifurcation::Obstacle::over_budget) {
  const int count = critical.fixes_number ? 7 : 24;
  for (int i = 0; i < count; ++i)
    take(typical_value({std::lerp(range.low, range.high, (i + 0.0564) / count),
                        std::lerp(range.low, range.high, (i + 1.0564) / count)}));
  std::vector<double> cuts = critical.values;
  cuts.insert(cuts.begin(), range.low);
  cuts.push_back(range.high);
  cover(cuts, {});
  take(range.low);
  take(range.high);
}

Census& Sampler::take(double value, std::vector<std::vector<double>> hints) {
  if (progress_) progress_(std::min(1.0, static_cast<double>(censuses_.size()) / 30) / 2);
  const auto add_hints = [&](const Census& near) {
    for (const Census::Member& member : near.members) hints.push_back(member.state);
  };
  const auto next = censuses_.lower_bound(value);
  if (next != censuses_.end()) add_hints(next->second);
  if (next != censuses_.begin()) add_hints(std::prev(next)->second);
  Census census = take_census(problem_, value, hints, effort_);
  // A few are given the report's whole effort, for the sake of a branch that the search keeps missing.
  if (census.obstacle == Bifurcation::Obstacle::over_budget && is_full_effort_worthwhile_ &&
      censuses_.size() % lesser_effort == 4) {
    census = take_census(problem_, value, hints, {lesser_effort * effort_.factor});
    is_full_effort_worthwhile_ = census.obstacle != Bifurcation::Obstacle::over_budget;
  }
  census.obstacle = std::max(census.obstacle, critical_.obstacle);
  return censuses_[value] = std::move(census);
}

bool Sampler::look_again_at(const std::vector<BranchPoint>& points) {
  std::map<double, std::vector<std::vector<double>>> hints;
  for (const BranchPoint& point : points) {
    if (point.value != range_.low && point.value != range_.high) hints[point.value].push_back(point.state);
  }
  bool found_more = false;
  for (auto& [value, states] : hints) {
    if (censuses_.at(value).obstacle <= Bifurcation::Obstacle::rounded) continue;
    const std::size_t before = censuses_.at(value).members.size();
    found_more = take(value, std::move(states)).members.size() > before || found_more;
  }
  return found_more;
}

bool Sampler::cover(const std::vector<double>& cuts, const std::vector<std::vector<BranchPoint>>& branches) {
  bool has_more = false;
  for (std::size_t i = 1; i < cuts.size(); ++i) {
    const Interval stretch{cuts[i - 1], cuts[i]};
    if (!values_inside(stretch).empty()) continue;
    const auto known = states_at(branches, typical_value(stretch));
    has_more = take(typical_value(stretch), known).members.size() > known.size() || has_more;
  }
  return has_more;
}

Interval Sampler::narrow(Interval values) {
  const Counts below = censuses_.at(values.low).counts();
  constexpr double fine_enough = 1e-5;
  while (values.width() > fine_enough * range_.width() && bisections_left_-- > 0) {
    const double middle = typical_value(values);
    (take(middle).counts() == below ? values.low : values.high) = middle;
  }
  return values;
}

std::vector<double> Sampler::values_inside(Interval stretch) const {
  // A cut is known only to rounding, so a value that close to it could be on either side.
  const double margin = 1e-4 * stretch.width();
  std::vector<double> values;
  for (auto each = censuses_.lower_bound(stretch.low + margin);
       each != censuses_.end() && each->first <= stretch.high - margin; ++each)
    values.push_back(each->first);
  return values;
}

Bifurcation::Obstacle Sampler::obstacle() const {
  auto worst = Bifurcation::Obstacle::none;
  for (const auto& [value, census] : censuses_) {
    if (value != range_.low && value != range_.high) worst = std::max(worst, census.obstacle);
  }
  return worst;
}

std::vector<std::size_t> Sampler::likely_amounts() const {
  std::vector<std::size_t> most;
  for (const double value : values_inside(range_)) {
    if (censuses_.at(value).likely_amounts.size() > most.size()) most = censuses_.at(value).likely_amounts;
  }
  return most;
}

bool Sampler::has_seen_families() const {
  return std::ranges::any_of(values_inside(range_), [&](double value) { return censuses_.at(value).has_families; });
}

}  // namespace rxn
