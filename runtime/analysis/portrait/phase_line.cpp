#include "runtime/analysis/portrait/phase_line.hpp"

#include <fmt/format.h>

#include "runtime/numerics/geometry/polyline.hpp"

namespace rxn {
namespace {

/// Of the run and of the equilibria.
Interval line_extent(const Study& study, std::size_t species, const std::vector<double>& stops) {
  Interval extent = study.values.start[species];
  if (species < study.run.trajectory.columns.size()) {
    const bool soars = study.run.result.status != RunStatus::ok;
    extent = study.run.trajectory.range(
        species, 0, soars ? study.run.trajectory.index_at(0.5 * study.run.result.time) + 1 : SIZE_MAX);
  }
  for (const double stop : stops) extent = hull(extent, stop);
  return extent;
}

/// The shape between the equilibria matters more than how steep it gets outside them.
Interval graph_heights(const Plane& plane, const Polyline& graph, const std::vector<double>& stops) {
  Interval heights = 0;
  Interval between_stops = 0;
  for (const Point point : graph) {
    if (!plane.allows(point) || !point.is_finite()) continue;
    heights = hull(heights, point.y);
    if (stops.size() > 1 && point.x > std::ranges::min(stops) && point.x < std::ranges::max(stops))
      between_stops = hull(between_stops, point.y);
  }
  const double cap = between_stops.is_zero() ? Interval::infinity : 2 * between_stops.magnitude();
  heights = {std::max(heights.low, -cap), std::min(heights.high, cap)};
  return hull(heights, Interval(-0.1, 0.1) * heights.magnitude());
}

std::vector<Point> motion_between(std::vector<double> stops, const PlaneFunction& rate, const Scale& scale) {
  // In points: room for one arrowhead, and for each more.
  constexpr double shortest = 24, spacing = 110, longest = 500;
  std::ranges::sort(stops);
  std::vector<Point> motion;
  for (std::size_t i = 1; i < stops.size(); ++i) {
    const double length = scale(stops[i]) - scale(stops[i - 1]);
    const int count = length < shortest ? 0 : 1 + static_cast<int>(std::min(length, longest) / spacing);
    for (int k = 0; k < count; ++k) {
      const double x = std::lerp(stops[i - 1], stops[i], (k + 0.5) / count);
      motion.push_back({x, rate({x, 0})});
    }
  }
  return motion;
}

Polyline graph_of(const Plane& plane, Interval across) {
  constexpr int samples = 600;
  const PlaneFunction rate = plane.compiled(plane.study.derivation.system().rates[plane.axes[0]]);
  Polyline graph;
  for (int i = 0; i <= samples; ++i) {
    const double x = std::lerp(across.low, across.high, static_cast<double>(i) / samples);
    graph.push_back({x, rate({x, 0})});
  }
  return graph;
}

std::vector<Polyline> allowed_parts(const Plane& plane, const Polyline& line) {
  return parts_where(line, [&](Point point) { return plane.allows(point); });
}

[[noreturn]] void refuse_inexact_line(const Plane& plane) {
  throw InputError(
      Diagnostic{{},
                 fmt::format("the rate of '{}' depends on {}, so it has no phase line", plane.species(0).name(),
                             plane.study.model().has_delayed_rates()             ? "the past"
                             : plane.study.derivation.system().depends_on_time() ? "the time"
                                                                                 : "other species")}
          .with_advice({"draw it against time with {}, or name two species with {}",
                        {Control::option("kind", "time"), Control::option("axes")},
                        "see it against time, or choose two species"}));
}

}  // namespace

PhaseLine trace_phase_line(const Plane& plane, const PictureRequest& request, PlaneView& view) {
  if (!plane.is_exact) refuse_inexact_line(plane);
  const Study& study = plane.study;
  const std::size_t species = plane.axes[0];
  std::vector<double> stops;
  for (const Equilibrium& point : study.equilibria.points) {
    if (const auto& value = point.state[species]) stops.push_back(*value);
  }
  Interval extent = line_extent(study, species, stops);
  const std::vector<Orbit> written = written_orbits(study.model(), study.values);
  for (const Orbit& orbit : request.orbits ? *request.orbits : written) {
    view.starts.push_back({orbit.start[species], 0});
    if (!orbit.is_chosen) extent = hull(extent, orbit.start[species]);
  }
  const Interval across = axis_range(plane, 0, extent, request, false);
  Polyline graph = graph_of(plane, across);
  view.set_window(across, request.y_range.value_or(with_margin(graph_heights(plane, graph, stops))), false);
  view.place_equilibria(plane);

  PhaseLine line{allowed_parts(plane, graph)};
  for (Point& point : graph) point.y = 0;
  line.axis = allowed_parts(plane, graph);
  if (const auto axes = pinned_axes(plane, request); !axes.empty()) {
    const Plane before(request.before->study, axes);
    if (before.is_exact) line.graph_before = allowed_parts(before, graph_of(before, across));
  }
  if (!view.layers.arrows) return line;
  stops.clear();
  for (const Equilibrium& point : study.equilibria.points) {
    for (const Point at : plane.positions(point.state, view.frame)) {
      if (at.is_finite()) stops.push_back(at.x);
    }
  }
  for (const Polyline& part : line.axis) stops.insert(stops.end(), {part.front().x, part.back().x});
  line.motion =
      motion_between(std::move(stops), plane.compiled(study.derivation.system().rates[species]), view.frame.x);
  return line;
}

}  // namespace rxn
