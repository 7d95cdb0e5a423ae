#include "runtime/plots/plane.hpp"

#include <fmt/format.h>

#include "lang/symbolic/transform.hpp"
#include "lang/syntax/unicode.hpp"
#include "runtime/analysis/names.hpp"

namespace rxn {
namespace {

std::vector<std::size_t> default_axes(const Study& study) {
  std::vector<std::size_t> axes = study.independent;
  for (const bool sinks : {false, true}) {
    for (std::size_t i = 0; i < study.model.species.size() && study.independent.empty(); ++i) {
      if (study.derivation.sinks[i] == sinks && (!sinks || axes.empty() || axes.size() == 1)) axes.push_back(i);
    }
  }
  axes.resize(std::min<std::size_t>(axes.size(), 2));
  return axes;
}

}  // namespace

Plane::Plane(const Study& source, std::vector<std::size_t> chosen)
    : study(source), axes(chosen.empty() ? default_axes(source) : std::move(chosen)) {
  if (axes.empty()) throw InputError("the model has no species, so it has no phase plane");
  // A large model's laws are too many to solve for a picture.
  const auto& laws = study.laws.size() == study.derivation.laws.size() ? study.derivation.laws : study.laws;
  const std::vector<Law> usable = study.independent.empty() ? std::vector<Law>() : laws;
  species_ = species_in_terms_of(axes, study.model, study.derivation.sinks, usable);
  for (Expr& species : species_) species = with_totals(species, usable);
  is_exact =
      std::ranges::all_of(axes, [&](std::size_t axis) { return is_closed(study.derivation.system.rates[axis]); });
  for (const Quantity& species : study.model.species) {
    if (species.is_amount && is_closed(species.symbol)) amounts_.push_back(compiled(species.symbol));
  }
  for (const Angle& angle : study.equilibria.angles) {
    const auto moves = [&](std::size_t axis) { return angle.direction.contains(axis); };
    if (std::ranges::count_if(axes, moves) == 1 && std::ranges::count(axes, angle.species) == 1)
      turns_[axes[0] == angle.species ? 0 : 1] = angle.turn;
  }
}

Expr Plane::restricted(const Expr& expr) const {
  return substitute(with_totals(expr, study.derivation.laws), Role::species, species_);
}

bool Plane::is_closed(const Expr& expr) const {
  const auto is_axis = [&](const Expr& species) { return std::ranges::count(axes, species.index()) > 0; };
  return !expr.has(Role::time) && std::ranges::all_of(symbols(restricted(expr), Role::species), is_axis);
}

PlaneFunction Plane::compiled(const Expr& expr) const {
  // A whole exponent becomes a few products.
  const Expr with_exponents = replace(restricted(expr), [&](const Expr& part) {
    return part.is(Kind::power) && part[1].has(Role::parameter) ? std::optional(study.values.with_parameters(part))
                                                                : std::nullopt;
  });
  return {with_exponents, study.values.parameters, axes};
}

bool Plane::allows(Point point, Point slack) const {
  return std::ranges::all_of(
      amounts_, [&](const PlaneFunction& amount) { return amount(point + slack) >= 0 || amount(point - slack) >= 0; });
}

std::vector<bool> Plane::allows_each(std::span<const Point> points) const {
  std::vector<bool> allowed(points.size(), true);
  for (const PlaneFunction& amount : amounts_) {
    const std::vector<double> values = amount.at_each(points);
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (!(values[i] >= 0)) allowed[i] = false;
    }
  }
  return allowed;
}

Point Plane::position(const EquilibriumState& state) const {
  return {state[axes.front()].value_or(std::nan("")), state[axes.back()].value_or(std::nan(""))};
}

std::vector<Point> Plane::positions(const EquilibriumState& state, const Frame& frame) const {
  const auto copies = [](double value, double turn, double low, double high) {
    constexpr double most_turns = 50;
    if (turn == 0 || !(high - low < most_turns * turn)) return std::vector{value};
    std::vector<double> all;
    for (double copy = value + turn * std::ceil((low - value) / turn); copy <= high && all.size() <= most_turns;
         copy += turn)
      all.push_back(copy);
    return all;
  };
  const Point own = position(state);
  std::vector<Point> points;
  for (const double x : copies(own.x, turns_[0], frame.x.low, frame.x.high)) {
    for (const double y : copies(own.y, turns_[1], frame.y.low, frame.y.high)) points.push_back({x, y});
  }
  return points;
}

Polyline Plane::within_one_turn(const Polyline& curve, const Frame& frame) const {
  const auto excess = [](double value, double turn, double low, double high) {
    constexpr double widest = 1.25;
    return high - low < widest * turn && !std::isnan(value) ? turn * std::round((value - (low + high) / 2) / turn) : 0;
  };
  Polyline result;
  Point last_shift;
  for (std::size_t i = 0; i < curve.size(); ++i) {
    const Point shift{excess(curve[i].x, turns_[0], frame.x.low, frame.x.high),
                      excess(curve[i].y, turns_[1], frame.y.low, frame.y.high)};
    if (i > 0 && (shift.x != last_shift.x || shift.y != last_shift.y))
      result.insert(result.end(), {curve[i] - last_shift, {std::nan(""), 0}, curve[i - 1] - shift});
    result.push_back(curve[i] - shift);
    last_shift = shift;
  }
  return result;
}

Axis Plane::axis(std::size_t which, Interval extent, const PlotOptions& options) const {
  const Quantity& quantity = species(which);
  if (const auto& fixed = which == 0 ? options.x_range : options.y_range)
    return {*fixed, quantity_label(quantity), options.logarithmic};
  if (options.logarithmic)
    return {with_margin(extent.low <= extent.high ? extent : Interval(0.1, 10), 0.06, true), quantity_label(quantity),
            true};
  if (quantity.range) {
    return {with_margin({study.values.at_start(quantity.range->least), study.values.at_start(quantity.range->greatest)},
                        0.025),
            quantity_label(quantity)};
  }
  if (turns_[which] > 0) return {with_margin(Interval(-0.5, 0.5) * turns_[which], 0.02), quantity_label(quantity)};
  const Interval wide = with_margin(hull(extent, 0), 0.14);
  return {with_margin({quantity.is_amount ? 0 : wide.low, wide.high}, 0.03), quantity_label(quantity)};
}

void Plane::add_note(Sheet& sheet) const {
  const std::string_view view = axes.size() == 1 ? "line" : "plane";
  if (study.derivation.system.depends_on_time() && !is_exact) {
    sheet.add_note("The rates depend on the time, so there is no fixed flow to draw, and curves may cross.");
  } else if (!is_exact) {
    sheet.add_note(
        "A projection: the flow also depends on other species, so it has no arrows here, and curves may cross.");
  } else if (study.model.species.size() > axes.size()) {
    sheet.add_note(
        fmt::format("This {} is exact: the other species follow from conservation laws, or do not act on it.", view));
  }
  for (std::size_t axis = 0; axis < axes.size(); ++axis) {
    if (turns_[axis] > 0)
      sheet.add_note(fmt::format("{} is an angle: the picture repeats every {}.", label_of(species(axis).symbol),
                                 label_of(turns_[axis])));
  }
  if (is_exact && !study.model.events.empty()) sheet.add_note("The flow is the one at the start, between events.");
}

Marker marker_for(const Verdict& verdict) {
  const Glyph glyph = std::array{Glyph::diamond, Glyph::circle, Glyph::square, Glyph::circle,
                                 Glyph::triangle}[static_cast<std::size_t>(verdict.type)];
  return {glyph, static_cast<Filling>(verdict.stability)};
}

PlaneChart::PlaneChart(const Kernel& kernel, const Plane& plane, const StudySettings& settings,
                       const PlotOptions& options)
    : sheet(options.has_title ? plane.study.model.title : ""), plane_(plane) {
  const Study& study = plane.study;
  std::vector<std::vector<double>> starts{study.values.start};
  for (const auto& assignments : study.model.starts) {
    starts.push_back(study.values.start);
    for (const auto& [target, value] : assignments) starts.back()[target.index()] = study.values.at_start(value);
  }
  const std::size_t framed_starts = starts.size();
  for (const Point point : options.starts) {
    std::vector<double> state = study.values.start;
    for (const Quantity& species : study.model.species) {
      if (plane.is_closed(species.symbol)) state[species.symbol.index()] = plane.compiled(species.symbol)(point);
    }
    if (plane.allows(point)) starts.push_back(std::move(state));
  }
  std::array<Interval, 2> extents{Interval{Interval::infinity, -Interval::infinity},
                                  Interval{Interval::infinity, -Interval::infinity}};
  const auto include = [&](Point point) {
    if (!point.is_finite() || (options.logarithmic && (point.x <= 0 || point.y <= 0))) return;
    extents = {hull(extents[0], point.x), hull(extents[1], point.y)};
  };
  const std::vector<Expr> columns{plane.species(0).symbol, plane.species(1).symbol};
  for (std::size_t s = 0; s < starts.size(); ++s) {
    const bool is_recorded = s == 0 && std::ranges::max(plane.axes) < study.run.trajectory.columns.size();
    Recorder recorder(kernel, columns, study.run.end.time / 400, settings.tolerances);
    const RunResult result = is_recorded ? study.run.result
                                         : run(kernel, study.values.parameters, starts[s],
                                               {study.run.end.time, settings.tolerances, settings.progress}, recorder);
    const Trajectory& course = is_recorded ? study.run.trajectory : recorder.trajectory;
    Polyline& curve = trajectories.emplace_back();
    for (std::size_t i = 0; i < course.times.size(); ++i) {
      curve.push_back(
          {course.columns[is_recorded ? plane.axes[0] : 0][i], course.columns[is_recorded ? plane.axes[1] : 1][i]});
      if (s < framed_starts && (result.status != RunStatus::blow_up || course.times[i] < 0.9 * result.time))
        include(curve.back());
    }
  }
  for (const Equilibrium& point : study.equilibria.points) include(plane.position(point.state));
  if (options.random) {
    const Rectangle reach{{-Interval::infinity, -Interval::infinity},
                          {2 * extents[0].high + 5, 2 * extents[1].high + 5}};
    for (const Trajectory& course :
         random_.emplace(kernel, study.values, *options.random, columns, study.run.end.time, settings.progress).runs) {
      for (const Point point : paired(course.columns[0], course.columns[1])) {
        if (reach.contains(point)) include(point);
      }
    }
  }
  sheet.add_chart(plane.axis(0, extents[0], options), plane.axis(1, extents[1], options), 370);
  for (Polyline& curve : trajectories) curve = plane.within_one_turn(curve, sheet.frame());
  plane.add_note(sheet);
}

void PlaneChart::draw_orbit(const Polyline& orbit, Pen pen, double head_size) {
  constexpr double spacing = 190;
  constexpr int most_heads = 6;
  for (const Polyline& part : sheet.draw_curve(orbit, pen)) {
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

void PlaneChart::draw_random_runs(const RandomOverlay& overlay) {
  Path band{{}, {ink::series[2], 0}, ink::series[2], 0.14};
  const Rectangle box = sheet.bounds();
  for (const auto& row : overlay.ensemble.rows) {
    constexpr int corners = 16;
    Polyline& ellipse = band.lines.emplace_back(regular_polygon({}, 1, corners));
    for (Point& point : ellipse) {
      point = sheet.frame()({std::max(row[0].mean + point.x * row[0].deviation(), 1e-300),
                             std::max(row[1].mean + point.y * row[1].deviation(), 1e-300)});
      point = {std::clamp(point.x, box.least.x, box.greatest.x), std::clamp(point.y, box.least.y, box.greatest.y)};
    }
  }
  if (!band.lines.empty()) sheet.draw(std::move(band));
  for (const Trajectory& course : overlay.runs)
    sheet.draw_curve(paired(course.columns[0], course.columns[1]), {ink::series[2], 0.6}, 0.8);
  sheet.add_key("random runs", Pen{ink::series[2], 0.8});
  sheet.add_note(overlay.note("The shading is"));
}

void PlaneChart::draw_trajectories() {
  if (random_) draw_random_runs(*random_);
  for (const Polyline& trajectory : trajectories) {
    if (trajectory.empty()) continue;
    // A long tangle needs a fine line to be seen through.
    Polyline page;
    for (const Point point : trajectory) page.push_back(sheet.frame()(point));
    const bool is_tangled = !plane_.is_exact && length_of(page) > 8000;
    const Pen pen{ink::text, is_tangled ? 0.5 : 1.5};
    draw_orbit(trajectory, pen, 9);
    if (sheet.bounds().contains(page.front())) sheet.draw(Marker{.radius = 2}, page.front());
    sheet.add_key("trajectory, from the dot", Pen{ink::text, 1.5});
  }
}

std::string PlaneChart::draw_equilibria() {
  std::string description;
  for (const Equilibrium& point : plane_.study.equilibria.points) {
    for (const Point at : plane_.positions(point.state, sheet.frame())) {
      if (!sheet.bounds().contains(sheet.frame()(at))) continue;
      sheet.draw(marker_for(point.verdict), sheet.frame()(at));
      sheet.add_key(verdict_name(point.verdict), marker_for(point.verdict));
      description += fmt::format(" At ({}, {}): {}.", label_of(at.x), label_of(at.y), verdict_name(point.verdict));
    }
  }
  return description;
}

}  // namespace rxn
