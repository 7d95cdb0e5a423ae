#include <fmt/format.h>

#include "runtime/analysis/stability/stability.hpp"
#include "runtime/output/figure/chart.hpp"
#include "runtime/output/plots/captions.hpp"
#include "runtime/output/plots/cycle_curves.hpp"
#include "runtime/output/plots/study_plots.hpp"

namespace rxn {
namespace {

/// Leaves out the far end of a branch that runs off to infinity.
Interval telling_range(const Bifurcation& diagram, std::size_t species) {
  constexpr int slices = 40;
  Interval range = 0;
  for (const auto& branch : diagram.branches) {
    for (std::size_t i = 1; i < branch.size(); ++i) {
      const auto slice = [&](const BranchPoint& point) {
        return std::floor(slices * (point.value - diagram.range.low) / diagram.range.width() + 0.5);
      };
      if (slice(branch[i]) != slice(branch[i - 1])) range = hull(range, branch[i].state[species]);
    }
  }
  Interval whole = range;
  for (const auto& branch : diagram.branches) {
    for (const BranchPoint& point : branch) whole = hull(whole, point.state[species]);
  }
  if (whole.width() < 2 * range.width() || range.is_zero()) range = whole;
  for (const SpecialPoint& point : diagram.points) {
    if (point.kind != SpecialPoint::Kind::infinity) range = hull(range, point.state[species]);
  }
  return range_of_cycles(diagram.cycles, species, range);
}

void draw_orbit_diagram(Sheet& sheet, const Quantity& species, const OrbitDiagram& orbits, const Axis& across) {
  Polyline points;
  Interval range = orbits.peaks.front().height;
  for (const auto [value, height] : orbits.peaks) {
    points.push_back({value, height});
    range = hull(range, height);
  }
  sheet.add_chart(across, {with_margin(range, 0.05), "maxima of " + label_of(species.symbol)}, 230);
  sheet.draw_dots("maxima of a long run", points, ink::text, 0.55, 0.8);
  sheet.add_note(
      "The dots are the maxima of a long run at each value: a few for a cycle, and a band where it does not repeat. "
      "There are none where it comes to rest, breaks down or makes too few turns.");
}

void draw_branches(Sheet& sheet, const Bifurcation& diagram, std::size_t species, Stability wanted) {
  const Pen pen =
      std::array{Pen{ink::series[0], 2.2}, Pen{ink::series[1], 1.5, Dash::dashed}, Pen{ink::text, 2, Dash::dotted},
                 Pen{ink::faint, 1.5, Dash::dash_dot}}[static_cast<std::size_t>(wanted)];
  for (const auto& branch : diagram.branches) {
    Polyline line;
    for (std::size_t i = 1; i < branch.size(); ++i) {
      // A special point is undecided, and belongs to the stretches on both sides of it.
      const Stability here =
          branch[i].stability == Stability::undecided ? branch[i - 1].stability : branch[i].stability;
      const Point gap{std::nan(""), 0};
      if (here == wanted && (line.empty() || !line.back().is_finite()))
        line.push_back({branch[i - 1].value, branch[i - 1].state[species]});
      line.push_back(here == wanted ? Point{branch[i].value, branch[i].state[species]} : gap);
    }
    const auto parts = sheet.draw_curve(std::string(name_of(wanted)), line, pen);
    if (std::ranges::any_of(parts, [](const Polyline& part) { return length_of(part) > 4; }))
      sheet.add_key(std::string(name_of(wanted)), pen);
  }
}

}  // namespace

Figure bifurcation_plot(const Model& model, const Bifurcation& diagram, const std::vector<std::size_t>& species,
                        const OrbitDiagram& orbits, std::optional<double> present, const PlotOptions& options) {
  if (const auto plain = diagram.without_idle_hopf_points())
    return bifurcation_plot(model, *plain, species, orbits, present, options);
  const bool has_peaks = !orbits.peaks.empty();
  const bool has_periods = !diagram.cycles.branches.empty();
  std::string of_cycles;
  Sheet sheet(options.has_title ? model.title : "", options.scale);
  const std::string parameter = label_of(diagram.parameter) + (diagram.parameter.is(Role::species) ? "(0)" : "");
  const auto name = [](const SpecialPoint& point) {
    return std::array{
        "fold", "Hopf", "branch point", "reaches zero", "to infinity", "corner"}[static_cast<std::size_t>(point.kind)];
  };
  for (const std::size_t shown : species) {
    const Frame& frame =
        sheet.add_chart({diagram.range, shown == species.back() && !has_periods && !has_peaks ? parameter : ""},
                        {with_margin(telling_range(diagram, shown), 0.08), quantity_label(model.species[shown])},
                        species.size() == 1 && !has_peaks ? 310 : 185);
    draw_cycle_ranges(sheet, diagram.cycles, shown);
    if (present && diagram.range.contains(*present)) {
      const std::string now = fmt::format("now: {} = {}", parameter, label_of(*present));
      sheet.draw_curve(now, {{*present, frame.y.low}, {*present, frame.y.high}}, {ink::faint, 0.9});
      sheet.add_key(now, Pen{ink::faint, 0.9});
    }
    for (const Stability stability : {Stability::unstable, Stability::undecided, Stability::neutral, Stability::stable})
      draw_branches(sheet, diagram, shown, stability);
    const auto place = [&](const SpecialPoint& point) {
      return frame({point.value, std::clamp(point.state[shown], frame.y.low, frame.y.high)});
    };
    const std::array glyphs{Glyph::circle, Glyph::diamond, Glyph::square, Glyph::triangle};
    for (const SpecialPoint& point : diagram.points) {
      if (point.kind == SpecialPoint::Kind::infinity) {
        sheet.draw_curve(name(point), {{point.value, frame.y.low}, {point.value, frame.y.high}},
                         {ink::faint, 0.9, Dash::dotted});
      } else {
        const Glyph glyph = glyphs[std::min(static_cast<std::size_t>(point.kind), glyphs.size() - 1)];
        const Marker marker{glyph, Filling::hollow, ink::text, 3.6};
        sheet.draw(marker, place(point));
        sheet.record({Series::Kind::points, name(point), {{point.value, point.state[shown]}}, {}, 1, marker});
      }
    }
    of_cycles = mark_cycle_points(
        sheet, diagram, [&](const Cycle& cycle) { return cycle.ranges[shown].high; }, shown == species.front());
    for (const SpecialPoint& point : diagram.points)
      sheet.label_near(place(point), fmt::format("{}, {}", name(point), label_of(point.value)));
  }
  if (has_peaks)
    draw_orbit_diagram(sheet, model.species[orbits.species], orbits, {diagram.range, has_periods ? "" : parameter});
  if (has_periods) draw_periods(sheet, diagram, parameter);
  const bool is_forced = diagram.cycles.forcing_period > 0;
  std::string description =
      fmt::format("The {} as {} goes from {} to {}.",
                  is_forced ? "periodic responses" : (has_periods ? "equilibria and cycles" : "equilibria"), parameter,
                  label_of(diagram.range.low), label_of(diagram.range.high));
  for (const SpecialPoint& point : diagram.points)
    description += fmt::format(" At {}: {}.", label_of(point.value), name(point));
  description += of_cycles;
  if (diagram.has_families) sheet.add_note("Lines of equilibria are not drawn.");
  const auto is_empty = [](const Stretch& stretch) { return stretch.counts == Counts{}; };
  if (!is_forced && std::ranges::all_of(diagram.stretches, is_empty))
    sheet.add_note("No isolated equilibria were found in this range.");
  if (diagram.lost_a_branch) sheet.add_note("A branch could not be followed to its end.");
  if (!is_forced && diagram.standing() > Standing::computed)
    sheet.add_note("That there are no other equilibria is not proved.");
  if (has_periods) sheet.add_note(is_forced ? "There may be other responses." : "There may be other cycles.");
  for (const Angle& angle : diagram.angles)
    sheet.add_note(
        fmt::format("{} is an angle, shown within one turn.", label_of(model.species[angle.species].symbol)));
  return sheet.finish(description);
}

}  // namespace rxn
