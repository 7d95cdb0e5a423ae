#include "runtime/output/plots/cycle_curves.hpp"

#include <fmt/format.h>

namespace rxn {
namespace {

Pen branch_pen(Stability stability) {
  return stability == Stability::stable ? Pen{ink::series[2], 1.6} : Pen{ink::series[3], 1.2, Dash::short_dashed};
}

template <class Height>
Polyline arc_curve(std::span<const CycleSample> arc, Height height) {
  Polyline curve;
  for (const CycleSample& sample : arc) curve.push_back({sample.value, height(sample)});
  return curve;
}

/// Such stubs would only clutter the picture.
bool is_left_in_cascade(std::span<const CycleSample> arc) {
  return arc.front().event == CycleEvent::left || arc.back().event == CycleEvent::left;
}

bool has_endless_period(const CycleSample& sample) {
  return sample.event >= CycleEvent::homoclinic && sample.event <= CycleEvent::snic;
}

}  // namespace

Interval range_of_cycles(const CycleDiagram& cycles, std::size_t species, Interval range) {
  for (const CycleBranch& branch : cycles.branches) {
    for (const CycleSample& sample : branch) {
      const auto is_near_flight = [&](const CyclePoint& point) {
        constexpr double last_part = 0.05;
        return point.event == CycleEvent::infinity &&
               std::abs(sample.value - point.value) < last_part * std::abs(branch.back().value - branch.front().value);
      };
      if (std::ranges::none_of(cycles.points, is_near_flight)) range = hull(range, sample.ranges[species]);
    }
  }
  return range;
}

void draw_cycle_ranges(Sheet& sheet, const CycleDiagram& cycles, std::size_t species) {
  const std::string noun = cycles.forcing_period > 0 ? "response" : "cycle";
  for (const Stability stability : {Stability::unstable, Stability::stable}) {
    for (const auto arc : cycles.arcs(stability)) {
      if (is_left_in_cascade(arc)) continue;
      const Polyline lower = arc_curve(arc, [&](const Cycle& cycle) { return cycle.ranges[species].low; });
      const Polyline upper = arc_curve(arc, [&](const Cycle& cycle) { return cycle.ranges[species].high; });
      const bool is_stable = stability == Stability::stable;
      if (is_stable) sheet.draw_band("range of a stable cycle", lower, upper, ink::series[2]);
      const std::string which = is_stable ? "the cycle" : "an unstable cycle";
      sheet.draw_curve("least on " + which, lower, branch_pen(stability));
      sheet.draw_curve("greatest on " + which, upper, branch_pen(stability));
      sheet.add_key(fmt::format("{} {}: least and greatest", name_of(stability), noun), branch_pen(stability));
    }
  }
}

void draw_periods(Sheet& sheet, const Bifurcation& diagram, const std::string& parameter) {
  const CycleDiagram& cycles = diagram.cycles;
  Interval range = cycles.branches.front().front().period;
  for (const CycleBranch& branch : cycles.branches) {
    for (const CycleSample& sample : branch) {
      // Where the period runs off to infinity, the last of its rise would flatten all else.
      const auto is_in_its_rise = [&](const CycleSample* end) {
        constexpr double last_part = 2e-3;
        return has_endless_period(*end) &&
               std::abs(sample.value - end->value) < last_part * std::abs(branch.back().value - branch.front().value);
      };
      if (std::ranges::none_of(std::array{&branch.front(), &branch.back()}, is_in_its_rise))
        range = hull(range, sample.period);
    }
  }
  if (const CycleBranch& first = cycles.branches.front();
      has_endless_period(first.front()) && range.high == first.front().period)
    range.high = std::min(range.high, 5 * range.low);
  constexpr double wide = 6;
  const bool is_logarithmic = range.high > wide * range.low;
  sheet.add_chart(
      {diagram.range, parameter},
      {with_margin(is_logarithmic ? range : hull(range, 0), 0.08, is_logarithmic), "period", is_logarithmic}, 110);
  for (const Stability stability : {Stability::unstable, Stability::stable}) {
    for (const auto arc : cycles.arcs(stability)) {
      if (!is_left_in_cascade(arc))
        sheet.draw_curve(fmt::format("{} cycle", name_of(stability)), arc_curve(arc, std::mem_fn(&Cycle::period)),
                         branch_pen(stability));
    }
  }
  mark_cycle_points(
      sheet, diagram,
      [](const CyclePoint& point) { return has_endless_period(point) ? Interval::infinity : point.period; }, false);
}

std::string mark_cycle_points(Sheet& sheet, const Bifurcation& diagram,
                              const std::function<double(const CyclePoint&)>& height, bool with_labels) {
  static constexpr std::array names{
      "fold of cycles",           "period doubling",       "torus", "homoclinic", "heteroclinic",
      "saddle-node on the cycle", "branch point of cycles"};
  static constexpr std::array glyphs{Glyph::circle, Glyph::triangle, Glyph::diamond, Glyph::square,
                                     Glyph::square, Glyph::square,   Glyph::square};
  const Frame& frame = sheet.frame();
  std::string description;
  std::vector<std::pair<Point, std::string>> labels;
  std::set<CycleEvent> named;
  for (const CyclePoint& point : diagram.cycles.points) {
    const auto kind = static_cast<std::size_t>(point.event);
    if (kind >= names.size() || !diagram.is_prominent(point)) continue;
    const Marker marker{glyphs[kind], point.event == CycleEvent::branch ? Filling::hollow : Filling::solid,
                        ink::series[2], 2.6};
    const Point at{point.value, std::clamp(height(point), frame.y.low, frame.y.high)};
    sheet.draw_point(names[kind], marker, at);
    sheet.add_key(names[kind], marker);
    // A cascade would bury itself under its labels.
    constexpr std::size_t few_points = 4;
    if (named.insert(point.event).second || diagram.cycles.points.size() <= few_points)
      labels.emplace_back(frame(at), fmt::format("{}, {}", names[kind], label_of(point.value)));
    description += fmt::format(" At {}: {}.", label_of(point.value), names[kind]);
  }
  for (const auto& [at, text] : labels) {
    if (with_labels) sheet.label_near(at, text);
  }
  return description;
}

}  // namespace rxn
