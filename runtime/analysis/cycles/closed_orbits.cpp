#include "runtime/analysis/cycles/closed_orbits.hpp"

#include <cmath>

#include "lang/support/decimal.hpp"
#include "runtime/analysis/algebra/fraction.hpp"
#include "runtime/analysis/cycles/section.hpp"

namespace rxn {
namespace {

/// Stops a run when it has crossed the level of its start twice: on the far side of the centre, and on its own.
class TurnWatch final : public Observer {
 public:
  TurnWatch(const std::vector<double>& start, std::size_t species)
      : state(start), species_(species), level_(start[species]) {}

  bool on_step(const Step& step) override {
    step.interpolate(step.end(), state);
    const int side = static_cast<int>(state[species_] > level_) - static_cast<int>(state[species_] < level_);
    if (side * side_ < 0 && ++crossings_ == 2)
      period = zero_within(step, state, [&] { return state[species_] - level_; });
    if (side != 0) side_ = side;
    return !period && --steps_left_ > 0;
  }

  std::vector<double> state;
  std::optional<double> period;

 private:
  std::size_t species_;
  double level_;
  int side_ = 0, crossings_ = 0, steps_left_ = 2000;
};

/// How far from the centre the orbits start: up to a neighbour or an amount's zero if there is one that way, and
/// otherwise at sizes that double.
std::vector<double> distances_from(const Dynamics& dynamics, const Equilibria& equilibria, const Equilibrium& centre) {
  const std::size_t axis = dynamics.coordinates.independent[0];
  const double middle = centre.state[axis].value();
  double room = Interval::infinity;
  for (const auto& [species, weight] : dynamics.coordinates.directions[0]) {
    if (dynamics.model.species[species].is_amount && evaluate(weight) < 0)
      room = std::min(room, -centre.state[species].value() / evaluate(weight));
  }
  for (const Equilibrium& other : equilibria.points) {
    if (other.state[axis] > middle) room = std::min(room, *other.state[axis] - middle);
  }
  if (std::isfinite(room)) return {0.3 * room, 0.6 * room, 0.9 * room};
  const double unit =
      middle != 0 ? std::abs(middle) : (dynamics.values.start[axis] != 0 ? std::abs(dynamics.values.start[axis]) : 1);
  return middle != 0 ? std::vector{0.5 * unit, 2 * unit, 5 * unit} : std::vector{0.5 * unit, unit, 2 * unit};
}

}  // namespace

std::vector<OrbitPeriod> periods_by_size(const Kernel& kernel, const Dynamics& dynamics, const Equilibria& equilibria,
                                         const Equilibrium& centre) {
  const std::size_t axis = dynamics.coordinates.independent[0];
  const double middle = centre.state[axis].value();
  std::vector<OrbitPeriod> periods;
  for (const double rough : distances_from(dynamics, equilibria, centre)) {
    const double rounded = rounded_to_digits(middle + rough, 2);
    const double through = std::abs(rounded - middle - rough) < rough / 10 ? rounded : middle + rough;
    std::vector<double> start = dynamics.values.start;
    for (const std::size_t i : dynamics.coordinates.active) start[i] = centre.state[i].value();
    for (const auto& [species, weight] : dynamics.coordinates.directions[0])
      start[species] += (through - middle) * evaluate(weight);
    constexpr double tolerance = 1e-8, closes = 1e-5, longest = 1e12;
    TurnWatch watch(start, dynamics.coordinates.independent[1]);
    const double end = longest * centre.verdict.period().value_or(1);
    run(kernel, dynamics.values.parameters, start, {end, {.relative = tolerance}}, watch);
    if (!watch.period || !(std::abs(watch.state[axis] - through) < closes * (through - middle))) break;
    periods.push_back({through, *watch.period});
  }
  return periods;
}

std::optional<std::size_t> average_of_cycles(const Dynamics& dynamics, const Equilibria& equilibria,
                                             const Effort& effort) {
  const std::vector<std::size_t>& active = dynamics.coordinates.active;
  const auto point = std::ranges::find_if(equilibria.points, [&](const Equilibrium& each) {
    const auto& eigenvalues = each.verdict.eigenvalues;
    return !eigenvalues.empty() && std::ranges::count(eigenvalues, 0.0) == 0 &&
           std::ranges::all_of(active, [&](std::size_t i) { return each.state[i] > 0.0; });
  });
  if (point == equilibria.points.end()) return std::nullopt;
  const auto is_linear_per_head = [&](std::size_t i) {
    const Expr per_head = dynamics.rounded_rates[i] / dynamics.model.species[i].symbol;
    const auto ring = std::make_shared<const Ring>(atoms_of({&per_head, 1}), effort.extra_budget());
    const Fraction value = to_fraction(ring, per_head);
    return value.denominator().is_constant() && value.numerator().total_degree() <= 1 &&
           std::ranges::all_of(ring->atoms(), [](const Expr& atom) { return atom.is(Kind::symbol); });
  };
  const bool holds = attempt_exact([&] { return std::ranges::all_of(active, is_linear_per_head); }).value_or(false);
  return holds ? std::optional<std::size_t>(point - equilibria.points.begin()) : std::nullopt;
}

}  // namespace rxn
