#include "runtime/analysis/portrait/plane_view.hpp"

#include <map>

#include "runtime/numerics/geometry/polyline.hpp"

namespace rxn {
namespace {

/// The least ranges that hold every point which the axes can show.
struct Extents {
  void include(Point point) {
    if (!point.is_finite() || (is_logarithmic && (point.x <= 0 || point.y <= 0))) return;
    across = hull(across, point.x);
    upward = hull(upward, point.y);
  }

  /// The last moments before a blow-up would flatten all else.
  void include(const Polyline& curve, const std::vector<double>& times, const RunResult& result) {
    constexpr double framed_share = 0.9;
    for (std::size_t i = 0; i < curve.size(); ++i) {
      if (result.status != RunStatus::blow_up || times[i] < framed_share * result.time) include(curve[i]);
    }
  }

  /// So would a random run that explodes.
  void include(const RandomSample& sample) {
    const Rectangle reach{{-Interval::infinity, -Interval::infinity}, {2 * across.high + 5, 2 * upward.high + 5}};
    for (const Trajectory& course : sample.runs) {
      for (const Point point : paired(course.columns[0], course.columns[1])) {
        if (reach.contains(point)) include(point);
      }
    }
  }

  bool is_logarithmic;
  Interval across{Interval::infinity, -Interval::infinity};
  Interval upward = across;
};

/// The repeats of one time give one point, at their means.
Polyline at_equal_times(const Polyline& across, const Polyline& upward) {
  std::map<double, std::pair<Point, Point>> sums_and_counts;
  for (const auto& [series, axis] : {std::pair(&across, Point{1, 0}), std::pair(&upward, Point{0, 1})}) {
    for (const Point point : *series) {
      auto& [sums, counts] = sums_and_counts[point.x];
      sums = sums + axis * point.y;
      counts = counts + axis;
    }
  }
  Polyline points;
  for (const auto& [time, both] : sums_and_counts) {
    const auto& [sums, counts] = both;
    if (counts.x > 0 && counts.y > 0) points.push_back({sums.x / counts.x, sums.y / counts.y});
  }
  return points;
}

void add_pinned_plane(PlaneView& view, const Pinned& before, const std::vector<std::size_t>& axes, Extents& extents) {
  for (const Orbit& orbit : before.orbits) {
    const Trajectory& course = orbit.trajectory;
    const Polyline curve = paired(course.columns[axes[0]], course.columns[axes[1]]);
    if (!orbit.is_chosen) extents.include(curve, course.times, orbit.result);
    if (view.layers.shows(orbit)) view.trajectories_before.push_back(BrokenCurve(course.times, curve).flow);
  }
  for (const Equilibrium& point : before.study.equilibria.points) {
    const Point at{point.state[axes[0]].value_or(NAN), point.state[axes[1]].value_or(NAN)};
    extents.include(at);
    if (view.layers.equilibria) view.equilibria_before.push_back(at);
  }
}

}  // namespace

PlaneView::PlaneView(const Plane& plane, const PictureRequest& request)
    : model(plane.study.derivation.model),
      axes(plane.axes),
      turns{plane.turn(0), plane.turn(1)},
      is_exact(plane.is_exact),
      layers(request.layers),
      scale(request.scale) {}

void PlaneView::set_window(Interval across, Interval upward, bool is_logarithmic) {
  if (is_logarithmic && !(across.low > 0 && upward.low > 0))
    throw InputError("logarithmic axes need limits above zero");
  frame = {{across.low, across.high, is_logarithmic, 0, scale * plane_size.x},
           {upward.low, upward.high, is_logarithmic, scale * plane_size.y, 0}};
}

void PlaneView::place_equilibria(const Plane& plane) {
  if (!layers.equilibria) return;
  for (const Equilibrium& point : plane.study.equilibria.points) {
    for (const Point at : plane.positions(point.state, frame))
      equilibria.push_back({axes.size() == 1 ? Point{at.x, 0} : at, point.verdict});
  }
}

Interval axis_range(const Plane& plane, std::size_t axis, Interval extent, const PictureRequest& request,
                    bool is_logarithmic) {
  const Quantity& quantity = plane.species(axis);
  const Values& values = plane.study.values;
  if (const auto& fixed = axis == 0 ? request.x_range : request.y_range) return *fixed;
  if (is_logarithmic) return with_margin(extent.low <= extent.high ? extent : Interval(0.1, 10), 0.06, true);
  if (quantity.range)
    return with_margin({values.at_start(quantity.range->least), values.at_start(quantity.range->greatest)}, 0.025);
  if (plane.turn(axis) > 0) return with_margin(Interval(-0.5, 0.5) * plane.turn(axis), 0.02);
  const Interval wide = with_margin(hull(extent, 0), 0.14);
  return with_margin({quantity.is_amount ? 0 : wide.low, wide.high}, 0.03);
}

std::vector<std::size_t> pinned_axes(const Plane& plane, const PictureRequest& request) {
  std::vector<std::size_t> axes;
  for (std::size_t axis = 0; axis < plane.axes.size(); ++axis) {
    const auto index = request.before ? request.before->index_of(plane.species(axis).name()) : std::nullopt;
    if (!index) return {};
    axes.push_back(*index);
  }
  return axes;
}

PlaneView view_plane(const Kernel& kernel, const Plane& plane, const StudySettings& settings,
                     const PictureRequest& request) {
  const Study& study = plane.study;
  const double end = study.run.end.time;
  const std::vector<Expr> columns{plane.species(0).symbol, plane.species(1).symbol};
  const bool is_logarithmic = request.is_logarithmic(study.model(), study.run);
  PlaneView view(plane, request);
  Extents extents{is_logarithmic};
  for (const auto orbits = request.orbits_of(kernel, study.values, study.run, settings); const Orbit& orbit : *orbits) {
    const Trajectory course = columns_along(orbit, columns, kernel, study.values, settings.run_to(end));
    const Polyline curve = paired(course.columns[0], course.columns[1]);
    if (!orbit.is_chosen) extents.include(curve, course.times, orbit.result);
    if (view.layers.shows(orbit)) view.trajectories.emplace_back(course.times, curve);
    view.starts.push_back({orbit.start[plane.axes[0]], orbit.start[plane.axes[1]]});
  }
  for (const Equilibrium& point : study.equilibria.points) extents.include(plane.position(point.state));
  for (const Cycle* cycle : cycles_to_draw(study, plane.axes)) {
    const Polyline curve = paired(cycle->course.columns[plane.axes[0]], cycle->course.columns[plane.axes[1]]);
    for (const Point point : curve) extents.include(point);
    if (view.layers.equilibria)
      view.cycles.emplace_back(BrokenCurve(cycle->course.times, curve).flow, cycle->stability());
  }
  if (const auto axes = pinned_axes(plane, request); !axes.empty())
    add_pinned_plane(view, *request.before, axes, extents);
  if (request.random) {
    view.random = sample_at_random(kernel, study.values, *request.random, columns, end, settings.progress);
    extents.include(*view.random);
  }
  view.measured = at_equal_times(request.measured(columns[0]), request.measured(columns[1]));
  for (const Point point : view.measured) extents.include(point);
  view.set_window(axis_range(plane, 0, extents.across, request, is_logarithmic),
                  axis_range(plane, 1, extents.upward, request, is_logarithmic), is_logarithmic);
  for (BrokenCurve& curve : view.trajectories) curve.flow = plane.within_one_turn(curve.flow, view.frame);
  for (Polyline& curve : view.trajectories_before) curve = plane.within_one_turn(curve, view.frame);
  for (auto& [curve, stability] : view.cycles) curve = plane.within_one_turn(curve, view.frame);
  for (Point& start : view.starts) start = plane.within_one_turn({start}, view.frame).front();
  view.place_equilibria(plane);
  return view;
}

}  // namespace rxn
