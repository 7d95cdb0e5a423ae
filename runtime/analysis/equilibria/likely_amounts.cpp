#include "runtime/analysis/equilibria/likely_amounts.hpp"

#include <algorithm>

#include "lang/symbolic/transform.hpp"

namespace rxn {

std::vector<std::size_t> likely_amounts(const Dynamics& dynamics, const Equilibria& equilibria) {
  const std::vector<double>& start = dynamics.values.start;
  const auto rate_at_zero = [&](std::size_t i) {
    return substitute(dynamics.rates[i], dynamics.model.species[i].symbol, 0);
  };
  const std::vector<Interval> orthant(start.size(), Interval::non_negative());
  const auto stays_positive = [&](std::size_t i) {
    return start[i] >= 0 && enclose(rate_at_zero(i), {{}, orthant}).low >= 0;
  };
  std::vector<bool> has_equation(start.size());
  for (const Reaction& reaction : dynamics.model.reactions) {
    for (const Change& change : reaction.changes)
      has_equation[change.species] = reaction.law == Reaction::Law::equation;
  }
  std::vector<std::size_t> found;
  for (const std::size_t i : dynamics.coordinates.active) {
    const auto is_negative = [&](const Equilibrium& point) { return point.state[i].value_or(0) < 0; };
    if (std::ranges::none_of(equilibria.points, is_negative) || start[i] < 0 || !has_equation[i] ||
        std::ranges::count(equilibria.angles, i, &Angle::species) > 0)
      continue;
    if (rate_at_zero(i).is_zero() || (start[i] > 0 && rate_at_zero(i).is_constant()) ||
        std::ranges::all_of(dynamics.coordinates.active, stays_positive))
      found.push_back(i);
  }
  return found;
}

}  // namespace rxn
