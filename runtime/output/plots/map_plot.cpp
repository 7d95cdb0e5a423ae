#include <fmt/format.h>

#include "runtime/analysis/parameter_map/region_names.hpp"
#include "runtime/output/figure/chart.hpp"
#include "runtime/output/plots/study_plots.hpp"

namespace rxn {
namespace {

void draw_map_curve(Sheet& sheet, const ParameterMap::Curve& curve) {
  const auto draw = [&](const std::string& name, const Polyline& values, Pen pen) {
    if (!sheet.draw_curve(name, values, pen).empty()) sheet.add_key(name, pen);
  };
  if (curve.kind == SpecialPoint::Kind::fold) return draw("fold", curve.values, {ink::text, 1.6});
  if (curve.kind == SpecialPoint::Kind::branch)
    return draw("branch point", curve.values, {ink::series[0], 1.6, Dash::dash_dot});
  const auto& sorts = curve.criticalities;
  // A point where the sort changes has none, and belongs to the parts on both sides.
  const auto sort_before = [&](std::size_t k) {
    return sorts[k] == SpecialPoint::Criticality::undecided ? sorts[k - 1] : sorts[k];
  };
  for (std::size_t first = 0, last = 1; last < sorts.size(); ++last) {
    if (last + 1 < sorts.size() && sort_before(last + 1) == sort_before(last)) continue;
    const auto sort = static_cast<std::size_t>(sort_before(last));
    draw(std::array{"Hopf", "Hopf, supercritical", "Hopf, subcritical"}[sort],
         {&curve.values[first], &curve.values[last] + 1},
         {ink::series[1], 1.9, std::array{Dash::dotted, Dash::solid, Dash::dashed}[sort]});
    first = last;
  }
}

}  // namespace

Figure map_plot(const Model& model, const ParameterMap& map, std::optional<Point> present, const PlotOptions& options) {
  Sheet sheet(options.has_title ? model.title : "", options.scale);
  const auto name = [&](std::size_t axis) {
    return label_of(map.parameters[axis]) + (map.parameters[axis].is(Role::species) ? "(0)" : "");
  };
  const Frame& frame = sheet.add_chart({map.ranges[0], name(0)}, {map.ranges[1], name(1)}, 370);
  constexpr std::array<std::size_t, 8> shades{5, 4, 2, 3, 7, 1, 0, 6};
  constexpr std::size_t most_keys = 12;
  std::vector<std::string> names;
  for (std::size_t k = 0; k < map.regions.size(); ++k) {
    const ParameterMap::Inhabitants& inhabitants = map.regions[k].inhabitants;
    const std::size_t unstable = inhabitants.counts[static_cast<std::size_t>(Stability::unstable)];
    names.push_back(fmt::format(
        "{}: {}{}", region_letter(k),
        inhabitants_phrase(inhabitants, map.species.size(),
                           [&](std::size_t i) { return label_of(model.species[i].symbol); }),
        unstable == 0 ? "" : fmt::format("; {} unstable {}", unstable, unstable == 1 ? "equilibrium" : "equilibria")));
    sheet.draw_area(names.back(), map.regions[k].outline, ink::series[shades[k % shades.size()]]);
  }
  for (const ParameterMap::Curve& curve : map.curves) draw_map_curve(sheet, curve);
  std::string description = fmt::format("The bifurcations in the plane of {} across and {} up.", name(0), name(1));
  for (const ParameterMap::Corner& corner : map.corners) {
    const auto kind = static_cast<std::size_t>(corner.kind);
    const char* text =
        std::array{"cusp", "Bogdanov–Takens", "generalised Hopf", "zero-Hopf", "degenerate pitchfork"}[kind];
    const Marker marker{
        std::array{Glyph::triangle, Glyph::square, Glyph::diamond, Glyph::circle, Glyph::triangle}[kind],
        Filling::hollow, ink::text, 3.6};
    if (sheet.draw_point(text, marker, corner.values)) sheet.add_key(text, marker);
    description += fmt::format(" At ({}, {}): {}.", label_of(corner.values.x), label_of(corner.values.y), text);
  }
  const Marker now{.colour = ink::series[2], .radius = 3.2};
  if (present && sheet.draw_point("now", now, *present))
    sheet.add_key(fmt::format("now: {}, {}", label_of(present->x), label_of(present->y)), now);
  sheet.flush_legend();
  for (std::size_t k = 0; k < map.regions.size(); ++k) {
    for (const Point middle : map.regions[k].middles) {
      if (!sheet.try_label(frame(middle), region_letter(k))) sheet.point_at(frame(middle), region_letter(k));
    }
    if (k < most_keys) sheet.add_key(names[k], ink::series[shades[k % shades.size()]]);
    description += " " + names[k] + ".";
  }
  sheet.add_note(fmt::format("The regions rest on {} points. A border without a curve is rough.", map.points_tried));
  if (map.is_over_budget) sheet.add_note("The budget ended before all the work was done.");
  if (map.lost_a_curve) sheet.add_note("A curve could not be followed to its end.");
  return sheet.finish(description);
}

}  // namespace rxn
