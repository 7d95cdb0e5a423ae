#include <fmt/format.h>

#include "lang/syntax/unicode.hpp"
#include "runtime/figure/chart.hpp"
#include "runtime/plots/plots.hpp"
#include "runtime/plots/random_overlay.hpp"

namespace rxn {
namespace {

struct Curve {
  Column column;
  Polyline points;
  Interval range;
  Pen pen{};
  std::optional<Interval> given_range{};
  /// The band's two edges, and then the random runs.
  std::vector<Polyline> random{};
};

std::vector<Column> species_columns(const Kernel& kernel, const RunResult& result) {
  const std::vector<std::size_t> driving = driving_species(kernel);
  std::vector<Column> columns;
  for (const Quantity& species : kernel.model.species) {
    columns.push_back(
        {species.symbol, quantity_label(species), !std::ranges::binary_search(driving, species.symbol.index())});
  }
  if (columns.empty() || columns.size() > ink::series.size()) {
    // The formulas of a large model are what its author wants to see.
    std::vector<Column> formulas;
    for (const Quantity& formula : kernel.model.formulas) {
      if (!formula.names_reaction) formulas.push_back({formula.value.value_or(0), quantity_label(formula)});
    }
    const bool prefers_formulas = columns.empty() || (columns.size() > 50 && !formulas.empty());
    if (prefers_formulas) columns = std::move(formulas);
  }
  constexpr std::size_t most_candidates = 200;
  if (columns.size() > most_candidates) {
    std::ranges::stable_sort(columns, std::greater(), [&](const Column& c) {
      return c.value.is(Role::species) ? std::abs(result.state[c.value.index()]) : 0;
    });
    columns.resize(most_candidates);
  }
  return columns;
}

/// On a logarithmic axis, what rises from zero in the first moments must not set the range.
Interval positive_range(const Polyline& points, double from_time) {
  Interval range{Interval::infinity, 0};
  for (const Point point : points) {
    if (!(point.y > 0) || !std::isfinite(point.y)) continue;
    range.high = std::max(range.high, point.y);
    if (point.x >= from_time || points.front().y > 0) range.low = std::min(range.low, point.y);
  }
  return range.high > 0 ? Interval{std::clamp(range.low, 1e-40 * range.high, range.high), range.high} : range;
}

/// Curves share a panel unless one would flatten another.
std::vector<std::vector<const Curve*>> panels_for(const std::vector<Curve>& curves, bool is_logarithmic) {
  std::vector<const Curve*> by_size;
  double largest_driving = 0;
  for (const Curve& curve : curves) {
    by_size.push_back(&curve);
    if (!curve.column.is_sink) largest_driving = std::max(largest_driving, curve.range.magnitude());
  }
  if (is_logarithmic) return {by_size};
  std::ranges::stable_sort(by_size, std::greater(), [](const Curve* curve) { return curve->range.magnitude(); });
  std::vector<const Curve*> large_sinks;
  std::vector<std::vector<const Curve*>> panels;
  constexpr std::size_t most_panels = 3;
  for (const Curve* curve : by_size) {
    const double size = curve->range.magnitude();
    if (curve->column.is_sink && largest_driving > 0 && size > 1.5 * largest_driving) {
      large_sinks.push_back(curve);
      continue;
    }
    if (panels.empty() ||
        (panels.size() < most_panels && size > 0 && size < panels.back().front()->range.magnitude() / 25))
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

Axis value_axis(const std::vector<const Curve*>& panel, const PlotOptions& options, double first_time) {
  Interval range = options.logarithmic ? Interval{Interval::infinity, 0} : Interval(0);
  std::vector<std::string> names;
  for (const Curve* curve : panel) {
    range = hull(range, options.logarithmic ? positive_range(curve->points, first_time)
                                            : curve->given_range.value_or(curve->range));
    names.push_back(label_of(curve->column.value));
  }
  if (range.low > range.high) range = {0.1, 10};
  const bool names_fit = panel.size() <= 4 && std::ranges::all_of(panel, [](const Curve* curve) {
                           return curve->column.value.is(Kind::symbol);
                         });
  const std::string label = names_fit ? fmt::format("{}", fmt::join(names, ", ")) : "value";
  return {with_margin(range, 0.04, options.logarithmic), panel.size() == 1 ? panel[0]->column.label : label,
          options.logarithmic};
}

std::string add_random_runs(std::vector<Curve>& curves, const Kernel& kernel, const Values& values,
                            const RandomRuns& wanted, double end, const Progress& progress) {
  std::vector<Expr> columns;
  for (const Curve& curve : curves) columns.push_back(curve.column.value);
  const RandomOverlay overlay(kernel, values, wanted, columns, end, progress);
  for (std::size_t c = 0; c < curves.size(); ++c) {
    Curve& curve = curves[c];
    curve.random = {overlay.band_edge(c, -1), overlay.band_edge(c, 1)};
    for (const Trajectory& run : overlay.runs) {
      Polyline& steps = curve.random.emplace_back();
      for (std::size_t i = 0; i < run.times.size(); ++i)
        steps.insert(steps.end(),
                     {{run.times[i], run.columns[c][i > 0 ? i - 1 : 0]}, {run.times[i], run.columns[c][i]}});
    }
    // Rabbits that have lost their foxes would otherwise flatten everything.
    const double ceiling = 2.5 * curve.range.magnitude() + 5;
    for (const Polyline& line : curve.random) {
      for (const Point point : line)
        curve.range = hull(curve.range, std::isfinite(point.y) ? std::min(point.y, ceiling) : curve.range.low);
    }
  }
  return overlay.note("Each band is");
}

/// Where the first curve has moved by a hundredth of its range.
double first_telling_time(const std::vector<Curve>& curves, double end) {
  double first = end / 100;
  for (const Curve& curve : curves) {
    const auto moved = std::ranges::find_if(curve.points, [&](Point p) {
      return p.x > 0 && std::abs(p.y - curve.points[0].y) > curve.range.width() / 100;
    });
    if (moved != curve.points.end()) first = std::min(first, moved->x);
  }
  return first;
}

}  // namespace

std::string quantity_label(const Quantity& quantity) {
  return quantity.label.empty() ? label_of(quantity.symbol)
                                : fmt::format("{} ({})", printable(quantity.label), label_of(quantity.symbol));
}

Figure time_plot(const Kernel& kernel, const Values& values, const RunSummary& run, const StudySettings& settings,
                 const PlotOptions& options) {
  const Model& model = kernel.model;
  const std::vector<Column> columns = options.columns.empty() ? species_columns(kernel, run.result) : options.columns;
  if (columns.empty()) throw InputError("the model has no species or formulas to draw");
  const Trajectory* trajectory = &run.trajectory;
  std::optional<Recorder> again;
  if (std::ranges::any_of(columns, [&](const Column& c) {
        return !c.value.is(Role::species) || c.value.index() >= run.trajectory.columns.size();
      })) {
    std::vector<Expr> wanted;
    for (const Column& column : columns) wanted.push_back(column.value);
    again.emplace(kernel, wanted, run.end.time / 1000, settings.tolerances);
    rxn::run(kernel, values.parameters, values.start, {run.end.time, settings.tolerances, settings.progress}, *again);
    trajectory = &again->trajectory;
  }
  // Near a blow-up the last few values would flatten all before them.
  const bool soars = run.result.status == RunStatus::blow_up && !options.logarithmic;
  const std::size_t framed = soars ? trajectory->index_at(0.98 * run.result.time) + 1 : SIZE_MAX;
  std::vector<Curve> curves;
  for (std::size_t c = 0; c < columns.size(); ++c) {
    const std::size_t index = again ? c : columns[c].value.index();
    Curve& curve = curves.emplace_back(
        Curve{columns[c], paired(trajectory->times, trajectory->columns[index]), trajectory->range(index, 0, framed)});
    if (const auto& given =
            columns[c].value.is(Role::species) ? model.quantity(columns[c].value).range : std::nullopt) {
      curve.given_range = Interval(values.at_start(given->least), values.at_start(given->greatest));
    }
  }
  Sheet sheet(options.has_title ? model.title : "");
  if (curves.size() > ink::series.size()) {
    sheet.add_note(fmt::format("These are the {} that change most; --select chooses others.", ink::series.size()));
    std::ranges::stable_sort(curves, std::greater(), [](const Curve& curve) { return curve.range.width(); });
    curves.erase(curves.begin() + ink::series.size(), curves.end());
  }
  std::string description = fmt::format("A plot against time, from 0 to {}.", label_of(run.result.time));
  for (std::size_t i = 0; i < curves.size(); ++i) {
    curves[i].pen = {ink::series[i], 1.7, static_cast<Dash>(i)};
    if (curves.size() > 1) sheet.add_key(curves[i].column.label, curves[i].pen);
    description += fmt::format(" {} lies between {} and {}.", curves[i].column.label, label_of(curves[i].range.low),
                               label_of(curves[i].range.high));
  }
  sheet.flush_legend();
  if (options.random)
    sheet.add_note(add_random_runs(curves, kernel, values, *options.random, run.end.time, settings.progress));

  const double end = run.result.status == RunStatus::ok || run.result.time == 0 ? run.end.time : 1.05 * run.result.time;
  const double first = options.logarithmic_time ? first_telling_time(curves, end) : 0;
  const auto panels =
      options.time_panels.empty() ? panels_for(curves, options.logarithmic) : given_panels(curves, options);
  for (std::size_t p = 0; p < panels.size(); ++p) {
    Axis axis = value_axis(panels[p], options, options.logarithmic_time ? first : end / 200);
    if (!options.time_panels.empty()) axis.range = options.time_panels[p].first;
    const double height = panels.size() == 1 ? 270 : (p == 0 && panels.size() == 2 ? 200 : 115);
    const Frame& frame =
        sheet.add_chart({{first, end}, p + 1 == panels.size() ? "time" : "", options.logarithmic_time}, axis, height);
    for (const Curve* curve : panels[p]) {
      sheet.figure.frames.back().series.push_back(curve - curves.data());
      if (!curve->random.empty() && !curve->random[0].empty())
        sheet.draw_band(curve->random[0], curve->random[1], curve->pen.colour);
      for (std::size_t i = 2; i < curve->random.size(); ++i)
        sheet.draw_curve(curve->random[i], {curve->pen.colour, 0.6}, 0.6);
    }
    for (const Curve* curve : panels[p]) sheet.draw_curve(curve->points, curve->pen);
    if (run.result.status != RunStatus::ok)
      sheet.draw_curve({{run.result.time, frame.y.low}, {run.result.time, frame.y.high}},
                       {ink::faint, 1, Dash::dotted});
  }
  if (run.result.status != RunStatus::ok) sheet.add_note(printable(run.result.problem) + ".");
  return sheet.finish(description);
}

}  // namespace rxn
