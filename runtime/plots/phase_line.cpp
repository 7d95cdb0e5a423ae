#include "runtime/plots/phase_line.hpp"

#include <fmt/format.h>

#include "runtime/analysis/names.hpp"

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

void draw_arrows_between(Sheet& sheet, std::vector<double> stops, const PlaneFunction& rate) {
  const Frame& frame = sheet.frame();
  std::ranges::sort(stops);
  for (std::size_t i = 1; i < stops.size(); ++i) {
    const double length = frame.x(stops[i]) - frame.x(stops[i - 1]);
    const int count = length < 24 ? 0 : 1 + static_cast<int>(std::min(length, 500.0) / 110);
    for (int k = 0; k < count; ++k) {
      const Point at{std::lerp(stops[i - 1], stops[i], (k + 0.5) / count), 0};
      const Point direction{std::copysign(1, rate(at)), 0};
      if (std::abs(rate(at)) > 0 && sheet.bounds().contains(frame(at)))
        sheet.draw(arrowhead({frame(at) + direction * 5, direction}, 10, ink::text));
    }
  }
}

/// Gives a sentence on each.
std::string draw_line_equilibria(Sheet& sheet, const Plane& plane) {
  const Study& study = plane.study;
  const Frame& frame = sheet.frame();
  std::string description;
  std::vector<Point> marked;
  for (const Equilibrium& point : study.equilibria.points) {
    for (const Point place : plane.positions(point.state, frame)) {
      const Point at{place.x, 0};
      if (!sheet.bounds().contains(frame(at))) continue;
      sheet.draw(marker_for(point.verdict), frame(marked.emplace_back(at)));
      sheet.add_key(verdict_name(point.verdict), marker_for(point.verdict));
      description += fmt::format(" At {}: {}.", label_of(at.x), verdict_name(point.verdict));
    }
  }
  for (const Point at : marked) sheet.label_near(frame(at), label_of(at.x));
  return description;
}

}  // namespace

Figure phase_line(const Plane& plane, PlotOptions options) {
  const Study& study = plane.study;
  const std::size_t species = plane.axes[0];
  if (!plane.is_exact) {
    throw InputError(
        Diagnostic{{},
                   fmt::format("the rate of '{}' depends on {}, so it has no phase line", plane.species(0).name(),
                               study.derivation.system.depends_on_time() ? "the time" : "other species"),
                   "draw it against time with --kind time, or name two species with --axes"});
  }
  options.logarithmic = false;
  std::vector<double> stops;
  for (const Equilibrium& point : study.equilibria.points) {
    if (const auto& value = point.state[species]) stops.push_back(*value);
  }
  const Axis across = plane.axis(0, line_extent(study, species, stops), options);
  const PlaneFunction rate = plane.compiled(study.derivation.system.rates[species]);
  constexpr int samples = 600;
  Polyline graph;
  for (int i = 0; i <= samples; ++i) {
    const double x = std::lerp(across.range.low, across.range.high, static_cast<double>(i) / samples);
    graph.push_back({x, rate({x, 0})});
  }

  Sheet sheet(options.has_title ? study.model.title : "");
  const std::string name = label_of(plane.species(0).symbol);
  sheet.add_chart(across,
                  {options.y_range.value_or(with_margin(graph_heights(plane, graph, stops))),
                   fmt::format("d{}/d{}", name, label_of(Expr::time()))},
                  250);
  stops.clear();
  for (const Equilibrium& point : study.equilibria.points) {
    for (const Point at : plane.positions(point.state, sheet.frame())) {
      if (at.is_finite()) stops.push_back(at.x);
    }
  }
  const auto is_allowed = [&](Point point) { return plane.allows(point); };
  for (const Polyline& part : parts_where(graph, is_allowed)) sheet.draw_curve(part, {ink::series[0], 1.7});
  for (Point& point : graph) point.y = 0;
  for (const Polyline& part : parts_where(graph, is_allowed)) {
    sheet.draw_curve(part, {ink::text, 1.5});
    stops.insert(stops.end(), {part.front().x, part.back().x});
  }
  draw_arrows_between(sheet, std::move(stops), rate);
  const std::string equilibria = draw_line_equilibria(sheet, plane);
  plane.add_note(sheet);
  return sheet.finish(fmt::format("The phase line of {}, under the graph of its rate.{}", name, equilibria));
}

}  // namespace rxn
