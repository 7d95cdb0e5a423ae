#include "runtime/analysis/portrait/planar_flow.hpp"

#include "lang/symbolic/transform.hpp"

namespace rxn {
namespace {

Model planar_model(const Plane& plane, int direction) {
  Model model;
  std::vector<Expr> renamed(plane.study.model().species.size());
  for (const std::size_t axis : plane.axes)
    renamed[axis] = model.add(Role::species, plane.study.model().species[axis].name());
  for (const std::size_t axis : plane.axes) {
    const Expr rate = plane.study.values.with_parameters(plane.restricted(plane.study.derivation.system().rates[axis]));
    model.add_reaction({.law = Reaction::Law::equation,
                        .products = {{renamed[axis], 1}},
                        .rate = direction * substitute(rate, Role::species, renamed)});
  }
  return model;
}

struct Tracer final : Observer {
  Tracer(const Frame& picture, std::span<const Point> places) : frame(picture), stops(places), laps(picture) {}

  bool on_step(const Step& step) override {
    constexpr int samples = 4;
    constexpr std::size_t most_points = 2400;
    std::array<double, 2> state{};
    for (int i = 1; i <= samples; ++i) {
      step.interpolate(std::lerp(step.begin(), step.end(), static_cast<double>(i) / samples), state);
      points.push_back({state[0], state[1]});
      if (laps.has_closed(points.back())) return false;
    }
    constexpr double unseen = 0.05;
    const auto is_reached = [&](Point stop) { return (frame(stop) - frame(points.back())).length() < unseen; };
    return points.size() < most_points && std::ranges::none_of(stops, is_reached) &&
           std::abs(frame.x.share(state[0]) - 0.5) < 2 && std::abs(frame.y.share(state[1]) - 0.5) < 2;
  }

  const Frame& frame;
  std::span<const Point> stops;
  Polyline points;
  LapWatch laps;
};

}  // namespace

bool LapWatch::has_closed(Point next) {
  const Point here = frame_(next);
  const auto [older, old] = std::exchange(recent_, {recent_.second, here});
  if (!(old.x > older.x && old.x >= here.x)) return false;
  // The top of the parabola through the three points, as x against y.
  const double before = (old.x - older.x) / (old.y - older.y);
  const double bend = ((here.x - old.x) / (here.y - old.y) - before) / (here.y - older.y);
  const double slope = before + bend * (old.y - older.y);
  const double top = old.x - slope * slope / (4 * bend);
  const double drift = std::abs(top - std::exchange(furthest_, top));
  const double ratio = drift / std::exchange(drift_, drift);
  // Laps that close in ever more slowly have this much left to go, in points.
  const double left = ratio < 0.9 ? drift * ratio / (1 - ratio) : 1000 * drift;
  constexpr double unseen = 0.2;
  return std::max(drift, left) < unseen;
}

PlanarFlow::PlanarFlow(const Plane& plane, int direction) : kernel_(SharedModel(planar_model(plane, direction))) {}

Polyline PlanarFlow::follow(Point start, double duration, const Frame& frame, std::span<const Point> stops) const {
  Tracer tracer(frame, stops);
  tracer.points.push_back(start);
  run(kernel_, {}, std::array{start.x, start.y}, {duration, {.relative = 1e-6}}, tracer);
  return std::move(tracer.points);
}

}  // namespace rxn
