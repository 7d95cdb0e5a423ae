#include "runtime/analysis/portrait/plane.hpp"

#include "lang/symbolic/transform.hpp"

namespace rxn {
namespace {

std::vector<std::size_t> default_axes(const Study& study) {
  std::vector<std::size_t> axes = study.independent;
  for (const bool sinks : {false, true}) {
    for (std::size_t i = 0; i < study.model().species.size() && study.independent.empty(); ++i) {
      if (study.derivation.sinks[i] == sinks && (!sinks || axes.empty() || axes.size() == 1)) axes.push_back(i);
    }
  }
  axes.resize(std::min<std::size_t>(axes.size(), 2));
  return axes;
}

/// An axis that spans fewer turns shows just one.
constexpr double least_turns = 1.25;

/// The value, and whole turns from it, from `low` to `high`.
std::vector<double> copies(double value, double turn, double low, double high) {
  constexpr double most_turns = 50;
  if (turn == 0 || !(high - low < most_turns * turn)) return {value};
  std::vector<double> all;
  for (double copy = value + turn * std::ceil((low - value) / turn); copy <= high && all.size() <= most_turns;
       copy += turn)
    all.push_back(copy);
  return all;
}

}  // namespace

Plane::Plane(const Study& source, std::vector<std::size_t> chosen)
    : study(source), axes(chosen.empty() ? default_axes(source) : std::move(chosen)) {
  if (axes.empty()) throw InputError("the model has no species, so it has no phase plane");
  // A large model's laws are too many to solve for a picture.
  const auto& laws = study.laws.size() == study.derivation.laws.size() ? study.derivation.laws : study.laws;
  const std::vector<Law> usable = study.independent.empty() ? std::vector<Law>() : laws;
  species_ = species_in_terms_of(axes, study.model(), study.derivation.sinks, usable);
  for (Expr& species : species_) species = with_totals(species, usable);
  is_exact = !study.model().has_implicit_parts() && std::ranges::all_of(axes, [&](std::size_t axis) {
    return is_closed(study.derivation.system().rates[axis]);
  });
  for (const Quantity& species : study.model().species) {
    if (species.is_amount && is_closed(species.symbol)) amounts_.push_back(compiled(species.symbol));
  }
  for (const Angle& angle : study.equilibria.angles) {
    const auto moves = [&](std::size_t axis) { return angle.direction.contains(axis); };
    if (std::ranges::count_if(axes, moves) == 1 && std::ranges::count(axes, angle.species) == 1)
      turns_[axes[0] == angle.species ? 0 : 1] = angle.turn;
  }
}

Expr Plane::restricted(const Expr& expr) const {
  return substitute(with_totals(expr, study.derivation.laws), Role::species, species_);
}

bool Plane::is_closed(const Expr& expr) const {
  const auto is_axis = [&](const Expr& species) { return std::ranges::count(axes, species.index()) > 0; };
  return !expr.has(Role::time) && std::ranges::all_of(symbols(restricted(expr), Role::species), is_axis);
}

PlaneFunction Plane::compiled(const Expr& expr) const {
  // A whole exponent becomes a few products.
  const Expr with_exponents = replace(restricted(expr), [&](const Expr& part) {
    return part.is(Kind::power) && part[1].has(Role::parameter) ? std::optional(study.values.with_parameters(part))
                                                                : std::nullopt;
  });
  return {with_exponents, study.values.parameters, axes};
}

bool Plane::allows(Point point, Point slack) const {
  return std::ranges::all_of(
      amounts_, [&](const PlaneFunction& amount) { return amount(point + slack) >= 0 || amount(point - slack) >= 0; });
}

std::vector<bool> Plane::allows_each(std::span<const Point> points) const {
  std::vector<bool> allowed(points.size(), true);
  for (const PlaneFunction& amount : amounts_) {
    const std::vector<double> values = amount.at_each(points);
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (!(values[i] >= 0)) allowed[i] = false;
    }
  }
  return allowed;
}

std::vector<double> Plane::state_at(Point point) const {
  std::vector<double> state = study.values.start;
  for (const Quantity& each : study.model().species) {
    if (is_closed(each.symbol)) state[each.symbol.index()] = compiled(each.symbol)(point);
  }
  return state;
}

Point Plane::position(const EquilibriumState& state) const {
  return {state[axes.front()].value_or(std::nan("")), state[axes.back()].value_or(std::nan(""))};
}

std::vector<Point> Plane::positions(const EquilibriumState& state, const Frame& frame) const {
  const Point own = position(state);
  std::vector<Point> points;
  for (const double x : copies(own.x, turns_[0], frame.x.low, frame.x.high)) {
    for (const double y : copies(own.y, turns_[1], frame.y.low, frame.y.high)) points.push_back({x, y});
  }
  return points;
}

Polyline Plane::within_one_turn(const Polyline& curve, const Frame& frame) const {
  const auto excess = [](double value, double turn, double low, double high) {
    return high - low < least_turns * turn && !std::isnan(value) ? turn * std::round((value - (low + high) / 2) / turn)
                                                                 : 0;
  };
  Polyline result;
  Point last_shift;
  for (std::size_t i = 0; i < curve.size(); ++i) {
    const Point shift{excess(curve[i].x, turns_[0], frame.x.low, frame.x.high),
                      excess(curve[i].y, turns_[1], frame.y.low, frame.y.high)};
    if (i > 0 && (shift.x != last_shift.x || shift.y != last_shift.y))
      result.insert(result.end(), {curve[i] - last_shift, {std::nan(""), 0}, curve[i - 1] - shift});
    result.push_back(curve[i] - shift);
    last_shift = shift;
  }
  return result;
}

std::vector<Polyline> Plane::in_every_turn(const Polyline& curve, const Frame& frame) const {
  const auto shifts = [&](double Point::* axis, double turn, const Scale& scale) {
    if (curve.empty() || scale.high - scale.low < least_turns * turn) return std::vector{0.0};
    const auto [least, greatest] = std::ranges::minmax(curve, {}, axis);
    return copies(0, turn, scale.low - greatest.*axis, scale.high - least.*axis);
  };
  std::vector<Polyline> all;
  for (const double x : shifts(&Point::x, turns_[0], frame.x)) {
    for (const double y : shifts(&Point::y, turns_[1], frame.y)) {
      for (Point& point : all.emplace_back(within_one_turn(curve, frame))) point = point + Point{x, y};
    }
  }
  return all;
}

}  // namespace rxn
