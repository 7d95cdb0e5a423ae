#include "runtime/analysis/equilibria/sign_argument.hpp"

#include <algorithm>

#include "runtime/analysis/algebra/arithmetic.hpp"
#include "runtime/analysis/algebra/pieces.hpp"
#include "runtime/analysis/equilibria/precise_proofs.hpp"

namespace rxn {
namespace {

enum class Push : std::uint8_t { out_of_reach, back, away, unknown };

/// What the rate does between the equilibrium and a signed `distance` from it.
Push push_beside(const Dynamics& dynamics, const EquilibriumState& state, double distance) {
  std::vector<double> probe;
  for (const auto& value : state) probe.push_back(value.value_or(0));
  Box between(probe.begin(), probe.end());
  for (const auto& [species, weight] : dynamics.coordinates.directions[0]) {
    probe[species] += distance * weight.value().to_double();
    if (probe[species] < 0 && dynamics.model.species[species].is_amount)
      return between[species].is_zero() ? Push::out_of_reach : Push::unknown;
    between[species] = hull(between[species], probe[species]);
  }
  const Expr& rate = dynamics.rates[dynamics.coordinates.independent[0]];
  const std::vector<Ball> balls = as_balls(probe);
  const Ball value = evaluate_in(BallArithmetic{balls}, rate);
  if (value.is_finite() && !value.overlaps(value.conjugate())) return Push::out_of_reach;
  const Interval range = enclose(rate, {{}, between});
  const bool has_no_pole_or_jump = std::isfinite(range.width()) && !may_jump(rate);
  if (value.sign() == 0 || !(has_no_pole_or_jump || range.low >= 0 || range.high <= 0)) return Push::unknown;
  return (value.sign() > 0) == (distance > 0) ? Push::away : Push::back;
}

}  // namespace

void decide_by_signs(const Dynamics& dynamics, std::vector<Equilibrium>& points) {
  if (dynamics.coordinates.independent.size() != 1) return;
  const std::size_t species = dynamics.coordinates.independent[0];
  for (Equilibrium& point : points) {
    if (point.verdict.stability != Stability::undecided) continue;
    const double place = point.state[species].value_or(0);
    double room = place == 0 ? 1 : std::abs(place);
    for (const Equilibrium& other : points) {
      if (&other != &point) room = std::min(room, std::abs(other.state[species].value_or(0) - place));
    }
    // Near enough to be clear of the neighbours, and far enough to be clear of the rounding of the place.
    const double distance = 1e-4 * room;
    if (distance <= 1e-13 * std::abs(place)) continue;
    const std::array pushes{push_beside(dynamics, point.state, -distance),
                            push_beside(dynamics, point.state, distance)};
    const auto has = [&](Push push) { return std::ranges::count(pushes, push) > 0; };
    if (!has(Push::away) && (has(Push::unknown) || !has(Push::back))) continue;
    point.verdict.stability = has(Push::away) ? Stability::unstable : Stability::stable;
    point.verdict.reason = Reason::sign_of_rate;
    if (has(Push::away) && has(Push::back)) point.verdict.shape = Shape::half_stable;
  }
}

}  // namespace rxn
