#include <fmt/format.h>

#include "runtime/output/plots/captions.hpp"
#include "runtime/output/plots/direction_field.hpp"
#include "runtime/output/plots/plane_chart.hpp"

namespace rxn {
namespace {

std::string rate_label(const Quantity& species) {
  return fmt::format("d{}/d{}", label_of(species.symbol), label_of(Expr::time()));
}

void draw_nullclines(Sheet& sheet, const PlaneView& view, const Flow& flow) {
  std::array<std::size_t, 2> drawn{};
  for (const auto& [branch, curves] : flow.nullclines) {
    const std::size_t axis = branch.species == view.axes[0] ? 0 : 1;
    // Solid for one species and broken for the other, so that they differ in grey too.
    const Dash dash = axis == 0 ? std::array{Dash::solid, Dash::long_dashed, Dash::dash_dot}[drawn[0] % 3]
                                : std::array{Dash::dashed, Dash::dotted, Dash::short_dashed}[drawn[1] % 3];
    const Pen pen{ink::series[axis], 1.7, dash};
    const std::string name =
        fmt::format("{} = 0:  {} = {}", rate_label(view.species(axis)), label_of(branch.left), label_of(branch.right));
    bool is_visible = false;
    for (const Polyline& curve : curves) is_visible = !sheet.draw_curve(name, curve, pen).empty() || is_visible;
    if (!is_visible) continue;
    ++drawn[axis];
    sheet.add_key(name, pen);
  }
}

void draw_basins(Sheet& sheet, const Quantity& across, const std::vector<Basin>& basins) {
  constexpr std::array<std::size_t, 6> shades{5, 4, 2, 3, 7, 1};
  for (std::size_t k = 0; k < basins.size(); ++k) {
    const Basin& basin = basins[k];
    std::string name = fmt::format("basin of ({}, {})", label_of(basin.at.x), label_of(basin.at.y));
    if (basin.period) name = fmt::format("basin of the cycle of period {}", label_of(*basin.period, 3));
    // Mirror images share their period.
    const auto has_same_period = [&](const Basin& other) {
      return basin.period && other.period && label_of(*other.period, 3) == label_of(*basin.period, 3);
    };
    if (std::ranges::count_if(basins, has_same_period) > 1)
      name = fmt::format("basin of the cycle out to {} = {}", label_of(across.symbol), label_of(basin.at.x, 3));
    const Colour colour = ink::series[shades[k % shades.size()]];
    sheet.draw_area(name, basin.outline, colour);
    if (basins.size() <= shades.size()) sheet.add_key(name, colour);
  }
  if (!basins.empty()) sheet.add_note("Runs from a grid of starts that share a shade end in the same way.");
}

void draw_flow(PlaneChart& chart, const PlaneView& view, const Flow& flow) {
  Sheet& sheet = chart.sheet;
  if (flow.basins) draw_basins(sheet, view.species(0), *flow.basins);
  if (!flow.basins) sheet.add_note("The runs settle too slowly for the basins to be shaded within the budget.");
  draw_direction_field(sheet, flow.field);
  const Pen separating{ink::series[3], 2.4};
  for (const Polyline& curve : flow.separatrices) chart.draw_orbit("separatrix", curve, separating, 10);
  draw_nullclines(sheet, view, flow);
  if (!flow.separatrices.empty())
    sheet.add_key(view.layers.equilibria ? "separatrices of a saddle" : "separatrices", separating);
  for (const Polyline& orbit : flow.sample_orbits) chart.draw_orbit("sample orbit", orbit, {ink::faint, 0.9}, 7);
  for (const auto& [curve, attracts] : flow.families) {
    const Pen pen = attracts ? Pen{ink::text, 5} : Pen{ink::series.back(), 5, Dash::dotted};
    const char* name = attracts ? "equilibria that attract" : "equilibria that do not attract";
    if (!sheet.draw_curve(name, curve, pen).empty()) sheet.add_key(name, pen);
  }
  const Pen past{ink::text, 1.1, Dash::short_dashed};
  for (const Polyline& curve : flow.pasts) chart.draw_orbit("past of a trajectory", curve, past, 8);
  if (!flow.pasts.empty()) sheet.add_key("its past, up to the dot", past);
  if (view.layers.arrows) sheet.add_note("Each pair of bold arrows gives the signs of the two rates in its region.");
}

/// Gives a sentence on each.
std::string draw_line_equilibria(Sheet& sheet, const PlaneView& view) {
  const Frame& frame = sheet.frame();
  std::string description;
  std::vector<Point> marked;
  for (const auto& [at, verdict] : view.equilibria) {
    if (!sheet.draw_point(verdict_name(verdict), marker_for(verdict), at)) continue;
    marked.push_back(at);
    sheet.add_key(verdict_name(verdict), marker_for(verdict));
    description += fmt::format(" At {}: {}.", label_of(at.x), verdict_name(verdict));
  }
  for (const Point at : marked) sheet.label_near(frame(at), label_of(at.x));
  return description;
}

Figure line_plot(const PlaneView& view, const PhaseLine& line, const PlotOptions& options) {
  Sheet sheet(options.has_title ? view.model->title : "", view.scale);
  const Quantity& species = view.species(0);
  const Frame& frame =
      sheet.add_chart(axis_of(view.frame.x, quantity_label(species)), axis_of(view.frame.y, rate_label(species)), 250);
  for (const Polyline& part : line.graph_before) {
    sheet.draw_curve(before_label(options), part, before_pen, before_opacity);
    sheet.add_key(before_label(options), before_pen.colour);
  }
  for (const Polyline& part : line.graph) sheet.draw_curve(rate_label(species), part, {ink::series[0], 1.7});
  for (const Polyline& part : line.axis) sheet.draw_curve("phase line", part, {ink::text, 1.5});
  Series flow{Series::Kind::arrows, "flow", {}, {ink::text, 1.8}};
  for (const auto [x, rate] : line.motion) {
    const Point at = frame({x, 0});
    const Point direction{std::copysign(1, rate), 0};
    if (!(std::abs(rate) > 0) || !sheet.bounds().contains(at)) continue;
    sheet.draw(arrowhead({at + direction * 5, direction}, 10, ink::text));
    flow.add_arrow({x, 0}, {rate, 0});
  }
  sheet.record(std::move(flow));
  const std::string equilibria = draw_line_equilibria(sheet, view);
  if (draw_starts(sheet, view)) sheet.add_key("start", start_marker);
  add_plane_notes(sheet, view);
  return sheet.finish(
      fmt::format("The phase line of {}, under the graph of its rate.{}", label_of(species.symbol), equilibria));
}

}  // namespace

Figure phase_plot(const PhasePortrait& portrait, const PlotOptions& options) {
  const PlaneView& view = portrait.view;
  if (portrait.line) return line_plot(view, *portrait.line, options);
  PlaneChart chart(view, options);
  if (portrait.flow) draw_flow(chart, view, *portrait.flow);
  chart.draw_trajectories();
  const std::string equilibria = chart.draw_equilibria();
  return chart.sheet.finish(fmt::format("The phase plane of {} across and {} up.{}", quantity_label(view.species(0)),
                                        quantity_label(view.species(1)), equilibria));
}

}  // namespace rxn
