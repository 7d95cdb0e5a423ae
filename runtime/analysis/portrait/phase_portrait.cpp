#include "runtime/analysis/portrait/phase_portrait.hpp"

#include "runtime/analysis/algebra/dense.hpp"
#include "runtime/analysis/portrait/planar_flow.hpp"
#include "runtime/numerics/geometry/level_curves.hpp"
#include "runtime/numerics/geometry/polyline.hpp"

namespace rxn {
namespace {

class FlowTracer {
 public:
  FlowTracer(const Plane& plane, const Frame& frame)
      : plane_(plane), study_(plane.study), frame_(frame), grid_(frame), forward_(plane, 1), backward_(plane, -1) {
    for (const std::size_t axis : plane.axes)
      rates_.push_back(plane.restricted(study_.derivation.system().rates[axis]));
    for (const Expr& rate : rates_) {
      for (std::size_t axis = 0; axis < 2; ++axis)
        slopes_.push_back(plane.compiled(derivative(rate, plane.species(axis).symbol)));
    }
  }

  std::vector<Flow::NullclineCurves> nullclines(const Effort& effort) const {
    std::vector<Flow::NullclineCurves> all;
    for (const Nullcline& branch : find_nullclines(study_.model(), rates_, plane_.axes, &study_.values, effort)) {
      if (!branch.factor.is_zero()) all.push_back({branch, zero_curves(branch.factor)});
    }
    return all;
  }

  /// Along a curve of equilibria one eigenvalue is zero, so the trace is the other.
  std::vector<Flow::FamilyCurve> families() const {
    std::vector<Flow::FamilyCurve> all;
    for (const Family& family : study_.equilibria.families) {
      const auto is_curve = [&](const Expr& condition) {
        return plane_.is_closed(condition) && plane_.restricted(condition).has(Role::species);
      };
      if (std::ranges::count_if(family.conditions, is_curve) != 1) continue;
      std::vector<PlaneFunction> sides;
      for (const Expr& side : family.region) {
        if (plane_.is_closed(side)) sides.push_back(plane_.compiled(side));
      }
      for (const Polyline& curve : zero_curves(*std::ranges::find_if(family.conditions, is_curve))) {
        for (const bool attracts : {false, true}) {
          const auto belongs = [&](Point at) {
            return std::ranges::all_of(sides, [&](const PlaneFunction& side) { return side(at) != 0; }) &&
                   (slopes_[0](at) + slopes_[3](at) < 0) == attracts;
          };
          for (Polyline& part : parts_where(curve, belongs)) all.push_back({std::move(part), attracts});
        }
      }
    }
    return all;
  }

  std::vector<Polyline> separatrices() const {
    std::vector<Polyline> curves;
    for (const Equilibrium& point : study_.equilibria.points) {
      // Where the rates are not smooth, the slopes here say nothing of the flow nearby.
      if (point.verdict.eigenvalues.empty()) continue;
      const std::vector<Point> copies = plane_.positions(point.state, frame_);
      const Point at = copies.empty() ? plane_.position(point.state) : copies[copies.size() / 2];
      const auto eigen = dense::eigensystem({{slopes_[0](at), slopes_[1](at)}, {slopes_[2](at), slopes_[3](at)}});
      if (!eigen || eigen->values[0].imag() != 0 || !(eigen->values[0].real() * eigen->values[1].real() < 0)) continue;
      const Polyline others = other_equilibria(at);
      for (std::size_t k = 0; k < 2; ++k) {
        const double rate = eigen->values[k].real();
        const Point direction{eigen->vectors[0][k], eigen->vectors[1][k]};
        const double size =
            Point{direction.x / (frame_.x.high - frame_.x.low), direction.y / (frame_.y.high - frame_.y.low)}.length();
        for (const double side : {-1e-5, 1e-5}) {
          if (!plane_.allows(at + direction * (1000 * side / size), slack())) continue;
          Polyline curve = (rate > 0 ? forward_ : backward_)
                               .follow(at + direction * (side / size), 12 / std::abs(rate) + 2 * study_.run.end.time,
                                       frame_, others);
          curve = until_return(curve, at);
          keep_allowed_part(curve);
          if (rate < 0) std::ranges::reverse(curve);
          std::ranges::move(plane_.in_every_turn(curve, frame_), std::back_inserter(curves));
        }
      }
    }
    return curves;
  }

  /// The orbit that leads to the point.
  Polyline past_of(Point start) const {
    Polyline curve = until_return(backward_.follow(start, study_.run.end.time, frame_), start);
    keep_allowed_part(curve);
    std::ranges::reverse(curve);
    return plane_.within_one_turn(curve, frame_);
  }

  /// From the places that are furthest from every curve so far.
  std::vector<Polyline> sample_orbits(std::vector<Polyline> curves) const {
    constexpr int count = 4;
    constexpr int side = 9;
    struct Candidate {
      /// The square of the distance to the nearest curve.
      double room;
      Point at, on_page;
    };
    std::vector<Candidate> candidates;
    for (int i = 0; i < side * side; ++i) {
      const auto [row, column] = std::div(i, side);
      const Point at{frame_.x.value_at(0.1 + 0.1 * column), frame_.y.value_at(0.1 + 0.1 * row)};
      if (plane_.allows(at)) candidates.push_back({Interval::infinity, at, frame_(at)});
    }
    std::vector<Polyline> orbits;
    for (int round = 0; round < count && !candidates.empty(); ++round) {
      for (const Polyline& curve : std::exchange(curves, {})) {
        Point last{Interval::infinity, 0};
        for (const Point point : curve) {
          const Point on_curve = frame_(point);
          constexpr double stride = 6;
          if (std::abs(on_curve.x - last.x) + std::abs(on_curve.y - last.y) < stride) continue;
          last = on_curve;
          for (auto& [room, at, on_page] : candidates) {
            const Point gap = on_page - on_curve;
            room = std::min(room, gap.x * gap.x + gap.y * gap.y);
          }
        }
      }
      const auto [room, start, place] = std::ranges::max(candidates, {}, &Candidate::room);
      constexpr double least_room = 30;
      if (room < least_room * least_room) break;
      curves = {orbits.emplace_back(
          plane_.within_one_turn(until_return(forward_.follow(start, study_.run.end.time, frame_), start), frame_))};
    }
    return orbits;
  }

 private:
  [[nodiscard]] Point slack() const {
    return frame_.x.is_logarithmic ? Point() : Point{frame_.x.high - frame_.x.low, frame_.y.high - frame_.y.low} * 1e-9;
  }

  /// Without those that the picture cannot tell from it.
  [[nodiscard]] Polyline other_equilibria(Point one) const {
    Polyline others;
    for (const Equilibrium& point : study_.equilibria.points) {
      const Point at = plane_.position(point.state);
      if ((frame_(at) - frame_(one)).length() > 1) others.push_back(at);
    }
    return others;
  }

  /// Followed backwards, a curve can reach negative amounts.
  void keep_allowed_part(Polyline& curve) const {
    curve.erase(std::ranges::find_if(curve, [&](Point place) { return !plane_.allows(place, slack()); }), curve.end());
  }

  [[nodiscard]] std::vector<Polyline> zero_curves(const Expr& function) const {
    std::vector<Polyline> parts;
    for (const Polyline& curve : grid_.level_curves(plane_.compiled(function).at_each(grid_.points), 0)) {
      for (Polyline& part : parts_where(curve, [&](Point at) { return plane_.allows(at, slack()); })) {
        if (!(length_of({frame_(part.front()), frame_(part[part.size() / 2])}) < 3)) parts.push_back(std::move(part));
      }
    }
    return parts;
  }

  /// Cuts a curve where it comes back to the point.
  [[nodiscard]] Polyline until_return(const Polyline& curve, Point home) const {
    const auto is_within = [&, centre = frame_(home)](double radius, Point at) {
      const Point gap = frame_(at) - centre;
      return gap.x * gap.x + gap.y * gap.y < radius * radius;
    };
    const auto away = std::ranges::find_if(curve, [&](Point at) { return !is_within(10, at); });
    const auto back = std::find_if(away, curve.end(), [&](Point at) { return is_within(1.5, at); });
    return {curve.begin(), back == curve.end() ? back : back + 1};
  }

  const Plane& plane_;
  const Study& study_;
  const Frame& frame_;
  Grid grid_;
  PlanarFlow forward_, backward_;
  std::vector<Expr> rates_;
  std::vector<PlaneFunction> slopes_;
};

void drop_repeated_laps(PlaneView& view) {
  for (auto& [curve, jumps] : view.trajectories) {
    LapWatch laps(view.frame);
    curve.erase(std::ranges::find_if(curve, [&](Point at) { return laps.has_closed(at); }), curve.end());
  }
}

}  // namespace

PhasePortrait phase_portrait(const Kernel& kernel, const Study& study, const StudySettings& settings,
                             const PictureRequest& request) {
  const Plane plane(study, request.axes);
  if (plane.axes.size() == 1) {
    PhasePortrait portrait{PlaneView(plane, request)};
    portrait.line = trace_phase_line(plane, request, portrait.view);
    return portrait;
  }
  PhasePortrait portrait{view_plane(kernel, plane, settings, request)};
  if (!plane.is_exact) return portrait;
  PlaneView& view = portrait.view;
  if ((study.run.period || !settings.seeks_fate) && study.model().events.empty()) drop_repeated_laps(view);
  const FlowTracer tracer(plane, view.frame);
  const Layers& layers = request.layers;
  Flow flow;
  if (layers.separatrices) flow.separatrices = tracer.separatrices();
  if (layers.nullclines) flow.nullclines = tracer.nullclines(settings.effort);
  if (layers.equilibria) flow.families = tracer.families();
  if (layers.equilibria && layers.basins) flow.basins = find_basins(plane, view.frame, settings.effort);
  std::vector<Polyline> curves = flow.separatrices;
  for (const auto& [curve, stability] : view.cycles) curves.push_back(curve);
  for (const auto& [curve, jumps] : view.trajectories) {
    curves.push_back(curve);
    if (request.runs_backward && !curve.empty()) flow.pasts.push_back(tracer.past_of(curve.front()));
  }
  const bool is_bare = view.starts.size() == 1 && layers.runs && !request.random && !request.before;
  if (is_bare && request.has_sample_orbits) flow.sample_orbits = tracer.sample_orbits(curves);
  curves.insert(curves.end(), flow.sample_orbits.begin(), flow.sample_orbits.end());
  if (layers.arrows) flow.field = sample_field(plane, view.frame, curves);
  portrait.flow = std::move(flow);
  return portrait;
}

}  // namespace rxn
