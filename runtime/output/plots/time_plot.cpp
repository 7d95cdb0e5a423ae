#include <fmt/format.h>
#include <fmt/ranges.h>

#include "lang/support/unicode.hpp"
#include "runtime/output/figure/chart.hpp"
#include "runtime/output/plots/captions.hpp"
#include "runtime/output/plots/data_points.hpp"
#include "runtime/output/plots/plots.hpp"

namespace rxn {
namespace {

static_assert(most_curves <= ink::series.size());

struct Curve : TimeCourse::Curve {
  [[nodiscard]] Marker marker() const { return data_marker(static_cast<std::size_t>(pen.dash), pen.colour); }

  /// In a figure's markup.
  std::string label;
  Pen pen;
  /// The band's two edges, and then the random runs.
  std::vector<Polyline> random{};
};

/// On a logarithmic axis, what rises from zero in the first moments must not set the range.
Interval positive_range(const Curve& curve, double from_time) {
  Interval range{Interval::infinity, 0};
  const auto include = [&](const BrokenCurve& run) {
    for (const Point point : run.flow) {
      if (!(point.y > 0) || !std::isfinite(point.y)) continue;
      range.high = std::max(range.high, point.y);
      if (point.x >= from_time || run.flow.front().y > 0) range.low = std::min(range.low, point.y);
    }
  };
  include(curve.own);
  std::ranges::for_each(curve.others, include);
  std::ranges::for_each(curve.before, include);
  for (const Point point : curve.measured) range = point.y > 0 ? hull(range, point.y) : range;
  return range.high > 0 ? Interval{std::clamp(range.low, 1e-40 * range.high, range.high), range.high} : range;
}

/// Curves share a panel unless one would flatten another.
std::vector<std::vector<const Curve*>> panels_for(const std::vector<Curve>& curves, bool is_logarithmic) {
  std::vector<const Curve*> by_size;
  double largest_driving = 0;
  for (const Curve& curve : curves) {
    by_size.push_back(&curve);
    if (!curve.column.is_sink) largest_driving = std::max(largest_driving, curve.extent.magnitude());
  }
  if (is_logarithmic) return {by_size};
  std::ranges::stable_sort(by_size, std::greater(), [](const Curve* curve) { return curve->extent.magnitude(); });
  std::vector<const Curve*> large_sinks;
  std::vector<std::vector<const Curve*>> panels;
  constexpr std::size_t most_panels = 3;
  constexpr double least_share = 0.125;
  for (const Curve* curve : by_size) {
    const double size = curve->extent.magnitude();
    if (curve->column.is_sink && largest_driving > 0 && size > 1.5 * largest_driving) {
      large_sinks.push_back(curve);
      continue;
    }
    if (panels.empty() ||
        (panels.size() < most_panels && size > 0 && size < least_share * panels.back().front()->extent.magnitude()))
      panels.emplace_back();
    panels[size == 0 ? 0 : panels.size() - 1].push_back(curve);
  }
  if (!large_sinks.empty()) panels.push_back(large_sinks);
  for (auto& panel : panels) std::ranges::sort(panel);
  return panels;
}

std::vector<std::vector<const Curve*>> given_panels(const std::vector<Curve>& curves, const PlotOptions& options) {
  std::vector<std::vector<const Curve*>> panels;
  for (const auto& [range, numbers] : options.time_panels) {
    auto& panel = panels.emplace_back();
    for (std::size_t i = 0; i < curves.size(); ++i) {
      if (std::ranges::count(numbers, i) > 0) panel.push_back(&curves[i]);
    }
  }
  return panels;
}

Axis value_axis(const std::vector<const Curve*>& panel, bool is_logarithmic, double first_time) {
  Interval range = is_logarithmic ? Interval{Interval::infinity, 0} : Interval(0);
  std::vector<std::string> names;
  for (const Curve* curve : panel) {
    range =
        hull(range, is_logarithmic ? positive_range(*curve, first_time) : curve->given_range.value_or(curve->extent));
    names.push_back(label_of(curve->column.value));
  }
  if (range.low > range.high) range = {0.1, 10};
  const bool names_fit = panel.size() <= 4 && std::ranges::all_of(panel, [](const Curve* curve) {
                           return curve->column.value.is(Kind::symbol);
                         });
  const std::string label = names_fit ? fmt::format("{}", fmt::join(names, ", ")) : "value";
  return {with_margin(range, 0.04, is_logarithmic), panel.size() == 1 ? panel[0]->label : label, is_logarithmic};
}

Polyline band_edge(const RandomSample& sample, std::size_t column, double Interval::* side) {
  Polyline edge;
  for (std::size_t row = 0; row < sample.bands.size(); ++row)
    edge.push_back({sample.grid[row], sample.bands[row][column].*side});
  return edge;
}

void add_random_runs(std::vector<Curve>& curves, const RandomSample& sample) {
  for (std::size_t c = 0; c < curves.size(); ++c) {
    Curve& curve = curves[c];
    curve.random = {band_edge(sample, c, &Interval::low), band_edge(sample, c, &Interval::high)};
    for (const Trajectory& run : sample.runs) {
      Polyline& steps = curve.random.emplace_back();
      for (std::size_t i = 0; i < run.times.size(); ++i)
        steps.insert(steps.end(),
                     {{run.times[i], run.columns[c][i > 0 ? i - 1 : 0]}, {run.times[i], run.columns[c][i]}});
    }
    // Rabbits that have lost their foxes would otherwise flatten everything.
    const double ceiling = 2.5 * curve.extent.magnitude() + 5;
    for (const Polyline& line : curve.random) {
      for (const Point point : line)
        curve.extent = hull(curve.extent, std::isfinite(point.y) ? std::min(point.y, ceiling) : curve.extent.low);
    }
  }
}

/// Where the first curve has moved by a hundredth of its range.
double first_telling_time(const std::vector<Curve>& curves, double end) {
  double first = end / 100;
  for (const Curve& curve : curves) {
    const Polyline& points = curve.own.flow;
    const auto moved = std::ranges::find_if(
        points, [&](Point p) { return p.x > 0 && std::abs(p.y - points[0].y) > curve.range.width() / 100; });
    if (moved != points.end()) first = std::min(first, moved->x);
  }
  return first;
}

void add_data_notes(Sheet& sheet, const DataSet& data, double end) {
  if (data.axis.origin != 0 || data.axis.has_dates)
    sheet.add_note(fmt::format("Time 0 is {} in the data{}.", data.axis.text_of(0),
                               data.axis.has_dates ? ", and time is in days" : ""));
  if (data.last_time() > end) sheet.add_note(fmt::format("The data go on to the time {}.", label_of(data.last_time())));
}

void draw_panel(Sheet& sheet, const std::vector<const Curve*>& panel, const PlotOptions& options) {
  const auto draw_run = [&](const std::string& name, const BrokenCurve& run, Pen pen) {
    if (!sheet.draw_curve(jump_label, run.jumps, {pen.colour, jump_pen.width, jump_pen.dash}).empty())
      sheet.add_key(jump_label, jump_pen);
    sheet.draw_curve(name, run.flow, pen);
  };
  for (const Curve* curve : panel) {
    const Colour colour = curve->pen.colour;
    const std::string name = printable(curve->column.name);
    for (const BrokenCurve& run : curve->before) {
      sheet.draw_curve(name + ", before", run.flow, {colour, before_pen.width}, before_opacity);
      sheet.add_key(before_label(options), before_pen.colour);
    }
    if (!curve->random.empty() && !curve->random[0].empty())
      sheet.draw_band(name + ", band of random runs", curve->random[0], curve->random[1], colour);
    for (std::size_t i = 2; i < curve->random.size(); ++i)
      sheet.draw_curve(name + ", random run", curve->random[i], {colour, 0.6}, 0.6);
    for (const BrokenCurve& run : curve->others) {
      draw_run(name + ", from another start", run, {colour, 1, curve->pen.dash});
      sheet.add_key("from another start", Pen{ink::faint, 1});
    }
  }
  for (const Curve* curve : panel) draw_run(printable(curve->column.name), curve->own, curve->pen);
  for (const Curve* curve : panel)
    draw_data(sheet, printable(curve->column.name) + ", data", curve->measured, curve->marker());
}

}  // namespace

Figure time_plot(const TimeCourse& course, const PlotOptions& options) {
  const RunResult& result = course.result;
  Sheet sheet(options.has_title ? course.model->title : "", options.scale);
  if (course.has_chosen_logarithmic) {
    sheet.add_note(fmt::format("The scale is logarithmic, as an amount falls and rises ten thousand times or more{}.",
                               options.wording({"; {} changes that", {Control::option("linear")}})));
  }
  if (course.is_cut_short) {
    sheet.add_note(fmt::format("These are the {} that change most{}.", course.curves.size(),
                               options.wording({"; {} chooses others", {Control::option("select")}})));
  }
  std::string description = fmt::format("A plot against time, from 0 to {}.", label_of(result.time));
  std::vector<Curve> curves;
  for (const TimeCourse::Curve& each : course.curves) {
    const Quantity* quantity = course.model->find(each.column.name);
    const std::string label = quantity != nullptr ? quantity_label(*quantity) : printable(each.column.name);
    const Pen pen{ink::series[curves.size()], each.others.empty() ? 1.7 : 2.1, static_cast<Dash>(curves.size())};
    curves.push_back({each, label, pen});
    if (course.curves.size() > 1) sheet.add_key(label, pen);
    if (!each.measured.empty()) sheet.add_key(label + ", data", curves.back().marker());
    if (!each.own.flow.empty())
      description +=
          fmt::format(" {} lies between {} and {}.", label, label_of(each.range.low), label_of(each.range.high));
  }
  sheet.flush_legend();
  if (course.random) {
    add_random_runs(curves, *course.random);
    sheet.add_note(random_runs_note(*course.random, "At each time, a band holds", !curves.front().own.flow.empty()));
  }
  if (course.data) add_data_notes(sheet, *course.data, course.end);
  if (course.is_logarithmic && std::ranges::any_of(curves, [](const Curve& curve) { return curve.extent.low < 0; }))
    sheet.add_note(negative_values_note);

  const double end = result.status == RunStatus::ok || result.time == 0 ? course.end : 1.05 * result.time;
  const double first = options.logarithmic_time ? first_telling_time(curves, end) : 0;
  const auto panels =
      options.time_panels.empty() ? panels_for(curves, course.is_logarithmic) : given_panels(curves, options);
  for (std::size_t p = 0; p < panels.size(); ++p) {
    Axis axis = value_axis(panels[p], course.is_logarithmic, options.logarithmic_time ? first : end / 200);
    if (!options.time_panels.empty()) axis.range = options.time_panels[p].first;
    const double height = panels.size() == 1 ? 270 : (p == 0 && panels.size() == 2 ? 200 : 115);
    const Frame& frame =
        sheet.add_chart({{first, end}, p + 1 == panels.size() ? "time" : "", options.logarithmic_time}, axis, height);
    for (const Curve* curve : panels[p]) sheet.figure.frames.back().series.push_back(curve - curves.data());
    draw_panel(sheet, panels[p], options);
    if (result.status != RunStatus::ok)
      sheet.draw_curve("end of the run", {{result.time, frame.y.low}, {result.time, frame.y.high}},
                       {ink::faint, 1, Dash::dotted});
  }
  if (result.status != RunStatus::ok) sheet.add_note(printable(result.problem + options.wording(result.advice)) + ".");
  return sheet.finish(description);
}

}  // namespace rxn
