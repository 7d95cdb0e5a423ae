#include "runtime/bifurcation/bifurcation.hpp"

#include <fmt/format.h>

#include "runtime/bifurcation/cycles.hpp"
#include "runtime/bifurcation/tracer.hpp"

namespace rxn {
namespace {

/// A decimal with few digits, which keeps the exact work short, within a small share of `room` from the value.
double shortened_near(double value, double room) {
  double candidate = value;
  constexpr int most_digits = 17;
  for (int digits = 0; digits < most_digits; ++digits) {
    candidate = std::strtod(fmt::format("{:.{}e}", value, digits).c_str(), nullptr);
    if (std::abs(candidate - value) < 1e-3 * room) break;
  }
  return candidate;
}

/// The grid avoids round numbers, which is where models tend to have their special points.
std::set<double> sampled_values(Interval range, const std::optional<std::vector<double>>& singular) {
  std::set<double> values{range.low, range.high};
  const int count = singular ? 7 : 24;
  for (int i = 0; i < count; ++i)
    values.insert(shortened_near(std::lerp(range.low, range.high, (i + 0.5347) / count), range.width() / count));
  std::set<double> walls{range.low, range.high};
  if (singular) walls.insert(singular->begin(), singular->end());
  for (auto above = std::next(walls.begin()); above != walls.end(); ++above) {
    const double below = *std::prev(above);
    if (*values.upper_bound(below) >= *above)
      values.insert(shortened_near(std::lerp(below, *above, 0.4783), *above - below));
  }
  return values;
}

}  // namespace

Bifurcation find_bifurcations(const Model& model, const Values& values, const Expr& parameter, Interval range,
                              const Effort& effort, const Progress& progress) {
  const OneParameter problem(model, values, parameter, effort);
  Bifurcation result{parameter, range, problem.coordinates.active};
  const auto singular = singular_values(problem, range, effort);
  result.is_exhaustive = singular.has_value();
  std::vector<Seed> seeds;
  std::vector<std::vector<double>> hints;
  for (const double value : sampled_values(range, singular)) {
    if (progress) progress((value - range.low) / range.width());
    const bool is_inside = value != range.low && value != range.high;
    const Values there = problem.values_at(Rational::from_double(value));
    const Dynamics dynamics = problem.dynamics_at(there);
    const bool may_be_centre = problem.jacobian.size() == 2;
    const auto integrals =
        may_be_centre ? find_first_integrals(problem.model, problem.system, problem.sinks, problem.laws, &there, effort)
                      : std::vector<FirstIntegral>();
    hints.push_back(there.start);
    const Equilibria found = find_equilibria(dynamics, integrals, std::exchange(hints, {}), {effort.factor / 8});
    result.is_exhaustive = result.is_exhaustive && (found.complete() || !is_inside);
    result.has_families = result.has_families || (is_inside && !found.families.empty());
    for (const Equilibrium& point : found.points) {
      Seed& seed = seeds.emplace_back(Seed{{}, point.verdict.stability});
      for (std::size_t i = 0; i < point.state.size(); ++i)
        seed.at.push_back(problem.sinks[i] ? 0 : point.state[i].value_or(0));
      hints.push_back(seed.at);
      seed.at.push_back(value);
    }
  }
  trace_branches(problem, std::move(seeds), result);
  add_stable_cycles(problem, result);
  return result;
}

}  // namespace rxn
