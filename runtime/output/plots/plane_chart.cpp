#include "runtime/output/plots/plane_chart.hpp"

#include <fmt/format.h>

#include "runtime/output/plots/captions.hpp"
#include "runtime/output/plots/data_points.hpp"

namespace rxn {

Axis axis_of(const Scale& scale, std::string label) {
  return {{scale.low, scale.high}, std::move(label), scale.is_logarithmic};
}

Marker marker_for(const Verdict& verdict) {
  const Glyph glyph = std::array{Glyph::diamond, Glyph::circle, Glyph::square, Glyph::circle,
                                 Glyph::triangle}[static_cast<std::size_t>(verdict.type)];
  return {glyph, static_cast<Filling>(verdict.stability)};
}

bool draw_starts(Sheet& sheet, const PlaneView& view) {
  bool has_any = false;
  for (const Point start : view.starts) has_any = sheet.draw_point("start", start_marker, start) || has_any;
  return has_any;
}

void add_plane_notes(Sheet& sheet, const PlaneView& view) {
  const std::string_view shape = view.axes.size() == 1 ? "line" : "plane";
  if (view.model->has_implicit_parts()) {
    sheet.add_note("Fast reactions or algebraic rules tie the species together, so there is no free flow to draw.");
  } else if (view.model.system().depends_on_time() && !view.is_exact) {
    sheet.add_note(fmt::format("The rates depend on the {}, so there is no fixed flow to draw, and curves may cross.",
                               view.model->has_delayed_rates() ? "past" : "time"));
  } else if (!view.is_exact) {
    sheet.add_note(
        "A projection: the flow also depends on other species, so it has no arrows here, and curves may cross.");
  } else if (view.model->species.size() > view.axes.size()) {
    sheet.add_note(
        fmt::format("This {} is exact: the other species follow from conservation laws, or do not act on it.", shape));
  }
  for (std::size_t axis = 0; axis < view.axes.size(); ++axis) {
    if (view.turns[axis] > 0)
      sheet.add_note(fmt::format("{} is an angle: the picture repeats every {}.", label_of(view.species(axis).symbol),
                                 label_of(view.turns[axis])));
  }
  const auto goes_negative = [](const BrokenCurve& curve) {
    return std::ranges::any_of(curve.flow, [](Point at) { return at.x < 0 || at.y < 0; });
  };
  if (view.frame.x.is_logarithmic && std::ranges::any_of(view.trajectories, goes_negative))
    sheet.add_note(negative_values_note);
  if (view.is_exact && !view.model->events.empty()) sheet.add_note("The flow is the one at the start, between events.");
}

PlaneChart::PlaneChart(const PlaneView& view, const PlotOptions& options)
    : sheet(options.has_title ? view.model->title : "", view.scale), view_(view), before_label_(before_label(options)) {
  sheet.add_chart(axis_of(view.frame.x, quantity_label(view.species(0))),
                  axis_of(view.frame.y, quantity_label(view.species(1))), plane_size.y);
  add_plane_notes(sheet, view);
}

void PlaneChart::draw_orbit(std::string name, const Polyline& orbit, Pen pen, double head_size) {
  constexpr double spacing = 190;
  constexpr int most_heads = 6;
  for (const Polyline& part : sheet.draw_curve(std::move(name), orbit, pen)) {
    sheet.figure.contents.back().series.back().is_directed = true;
    const double length = length_of(part);
    const double first = std::min(length / 2, spacing / 3);
    const std::size_t earlier = heads_.size();
    for (int i = 0; i < most_heads && length > 3 * head_size; ++i) {
      const auto heading = heading_after(part, first + i * spacing);
      if (!heading) break;
      // A closed orbit comes round again, and would collect a head on each lap.
      const auto is_near = [&](const Point& head) {
        return (head - heading->at).length() < (&head < heads_.data() + earlier ? 14 : spacing / 3);
      };
      if (std::ranges::any_of(heads_, is_near)) continue;
      heads_.push_back(heading->at);
      sheet.draw(
          arrowhead({heading->at + heading->direction * (head_size / 2), heading->direction}, head_size, pen.colour));
    }
  }
}

void PlaneChart::draw_random_runs(const RandomSample& sample) {
  Path band{{}, {ink::series[2], 0}, ink::series[2], 0.14};
  const Rectangle box = sheet.bounds();
  for (Polyline hull : sample.hulls) {
    if (hull.size() > 2) sheet.record({Series::Kind::area, "band of random runs", hull, band.pen, band.opacity});
    for (Point& point : hull) {
      point = sheet.frame()({std::max(point.x, 1e-300), std::max(point.y, 1e-300)});
      point = {std::clamp(point.x, box.least.x, box.greatest.x), std::clamp(point.y, box.least.y, box.greatest.y)};
    }
    if (hull.size() > 2) band.lines.push_back(std::move(hull));
  }
  if (!band.lines.empty()) sheet.draw(std::move(band));
  for (const Trajectory& course : sample.runs)
    sheet.draw_curve("random runs", paired(course.columns[0], course.columns[1]), {ink::series[2], 0.6}, 0.8);
  sheet.add_key("random runs", Pen{ink::series[2], 0.8});
  sheet.add_note(random_runs_note(sample, "The shading spans the runs that are, on both axes, in", view_.layers.runs));
}

void PlaneChart::draw_before() {
  for (const Polyline& trajectory : view_.trajectories_before) {
    sheet.draw_curve(before_label_, trajectory, before_pen, before_opacity);
    sheet.add_key(before_label_, before_pen.colour);
  }
  const Marker pale{.filling = Filling::grey, .colour = before_pen.colour, .radius = 3};
  for (const Point at : view_.equilibria_before) {
    constexpr const char* name = "equilibrium before";
    if (sheet.draw_point(name, pale, at)) sheet.add_key(name, pale);
  }
}

void PlaneChart::draw_cycles(bool are_stable) {
  for (const auto& [curve, stability] : view_.cycles) {
    if ((stability == Stability::stable) == are_stable &&
        !sheet.draw_curve(cycle_label(stability), curve, cycle_pen(stability)).empty())
      sheet.add_key(cycle_label(stability), cycle_pen(stability));
  }
}

void PlaneChart::draw_trajectories() {
  draw_before();
  draw_cycles(true);
  if (view_.random) draw_random_runs(*view_.random);
  for (const auto& [flow, jumps] : view_.trajectories) {
    // A long tangle needs a fine line to be seen through.
    Polyline page;
    for (const Point point : view_.is_exact ? Polyline() : flow) {
      if (point.is_finite()) page.push_back(sheet.frame()(point));
    }
    draw_orbit("trajectory", flow, {ink::text, length_of(page) > 8000 ? 0.5 : 1.5}, 9);
    sheet.add_key("trajectory, from the dot", Pen{ink::text, 1.5});
    if (!sheet.draw_curve(jump_label, jumps, jump_pen).empty()) sheet.add_key(jump_label, jump_pen);
  }
  draw_cycles(false);
  const Marker measured = data_marker(0, ink::series[3]);
  draw_data(sheet, "data", view_.measured, measured);
  if (!view_.measured.empty()) sheet.add_key("data", measured);
  draw_starts(sheet, view_);
}

std::string PlaneChart::draw_equilibria() {
  std::string description;
  for (const auto& [at, verdict] : view_.equilibria) {
    if (!sheet.draw_point(verdict_name(verdict), marker_for(verdict), at)) continue;
    sheet.add_key(verdict_name(verdict), marker_for(verdict));
    description += fmt::format(" At ({}, {}): {}.", label_of(at.x), label_of(at.y), verdict_name(verdict));
  }
  for (const auto& [curve, stability] : view_.cycles)
    description += fmt::format(" It has {} {}.", stability == Stability::stable ? "a" : "an", cycle_label(stability));
  return description;
}

}  // namespace rxn
