#include <fmt/format.h>

#include "runtime/analysis/dense.hpp"
#include "runtime/figure/level_curves.hpp"
#include "runtime/plots/direction_field.hpp"
#include "runtime/plots/phase_line.hpp"
#include "runtime/plots/planar_flow.hpp"

namespace rxn {
namespace {

/// What an exact plane shows beyond the trajectories.
class Portrait {
 public:
  Portrait(const Plane& plane, PlaneChart& chart)
      : plane_(plane),
        study_(plane.study),
        sheet_(chart.sheet),
        frame_(sheet_.frame()),
        grid_(frame_),
        forward_(plane, 1),
        backward_(plane, -1) {
    for (const std::size_t axis : plane.axes) rates_.push_back(plane.restricted(study_.derivation.system.rates[axis]));
    for (const Expr& rate : rates_) {
      for (std::size_t axis = 0; axis < 2; ++axis)
        slopes_.push_back(plane.compiled(derivative(rate, plane.species(axis).symbol)));
    }
  }

  void draw_nullclines(const Effort& effort) {
    std::array<std::size_t, 2> drawn{};
    for (const Nullcline& branch : find_nullclines(study_.model, rates_, plane_.axes, &study_.values, effort)) {
      if (branch.factor.is_zero()) continue;
      const std::size_t axis = branch.species == plane_.axes[0] ? 0 : 1;
      // Solid for one species and broken for the other, so that they differ in grey too.
      const Dash dash = axis == 0 ? std::array{Dash::solid, Dash::long_dashed, Dash::dash_dot}[drawn[0] % 3]
                                  : std::array{Dash::dashed, Dash::dotted, Dash::short_dashed}[drawn[1] % 3];
      const Pen pen{ink::series[axis], 1.7, dash};
      bool is_visible = false;
      for (const Polyline& curve : zero_curves(branch.factor))
        is_visible = !sheet_.draw_curve(curve, pen).empty() || is_visible;
      if (!is_visible) continue;
      ++drawn[axis];
      sheet_.add_key(fmt::format("d{}/d{} = 0:  {} = {}", label_of(plane_.species(axis).symbol), label_of(Expr::time()),
                                 label_of(branch.left), label_of(branch.right)),
                     pen);
    }
  }

  /// Along a curve of equilibria one eigenvalue is zero, so the trace is the other.
  void draw_families() {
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
          const Pen pen = attracts ? Pen{ink::text, 5} : Pen{ink::series.back(), 5, Dash::dotted};
          const auto belongs = [&](Point at) {
            return std::ranges::all_of(sides, [&](const PlaneFunction& side) { return side(at) != 0; }) &&
                   (slopes_[0](at) + slopes_[3](at) < 0) == attracts;
          };
          for (const Polyline& part : parts_where(curve, belongs)) {
            if (!sheet_.draw_curve(part, pen).empty())
              sheet_.add_key(attracts ? "equilibria that attract" : "equilibria that do not attract", pen);
          }
        }
      }
    }
  }

  std::vector<Polyline> separatrices() const {
    std::vector<Polyline> curves;
    for (const Equilibrium& point : study_.equilibria.points) {
      // Where the rates are not smooth, the slopes here say nothing of the flow nearby.
      if (point.verdict.eigenvalues.empty()) continue;
      const Point at = plane_.position(point.state);
      const auto eigen = dense::eigensystem({{slopes_[0](at), slopes_[1](at)}, {slopes_[2](at), slopes_[3](at)}});
      if (!eigen || eigen->values[0].imag() != 0 || !(eigen->values[0].real() * eigen->values[1].real() < 0)) continue;
      for (std::size_t k = 0; k < 2; ++k) {
        const double rate = eigen->values[k].real();
        const Point direction{eigen->vectors[0][k], eigen->vectors[1][k]};
        const double size =
            Point{direction.x / (frame_.x.high - frame_.x.low), direction.y / (frame_.y.high - frame_.y.low)}.length();
        for (const double side : {-1e-5, 1e-5}) {
          if (!plane_.allows(at + direction * (1000 * side / size), slack())) continue;
          Polyline curve =
              (rate > 0 ? forward_ : backward_)
                  .follow(at + direction * (side / size), 12 / std::abs(rate) + 2 * study_.run.end.time, frame_);
          curve = until_return(curve, at);
          // Followed backwards, a curve can reach negative amounts.
          curve.erase(std::ranges::find_if(curve, [&](Point place) { return !plane_.allows(place, slack()); }),
                      curve.end());
          if (rate < 0) std::ranges::reverse(curve);
          curves.push_back(plane_.within_one_turn(curve, frame_));
        }
      }
    }
    return curves;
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
  Sheet& sheet_;
  const Frame& frame_;
  Grid grid_;
  PlanarFlow forward_, backward_;
  std::vector<Expr> rates_;
  std::vector<PlaneFunction> slopes_;
};

void drop_repeated_laps(PlaneChart& chart) {
  for (Polyline& curve : chart.trajectories) {
    LapWatch laps(chart.sheet.frame());
    curve.erase(std::ranges::find_if(curve, [&](Point at) { return laps.has_closed(at); }), curve.end());
  }
}

}  // namespace

Figure phase_plot(const Kernel& kernel, const Study& study, const StudySettings& settings, const PlotOptions& options) {
  const Plane plane(study, options.axes);
  if (plane.axes.size() == 1) return phase_line(plane, options);
  PlaneChart chart(kernel, plane, settings, options);
  if (plane.is_exact) {
    Portrait portrait(plane, chart);
    if (study.run.period && study.model.events.empty()) drop_repeated_laps(chart);
    const std::vector<Polyline> separatrices = portrait.separatrices();
    std::vector<Polyline> curves = chart.trajectories;
    curves.insert(curves.end(), separatrices.begin(), separatrices.end());
    const bool is_bare = study.model.starts.empty() && options.starts.empty() && !options.random;
    const std::vector<Polyline> samples =
        is_bare && options.has_sample_orbits ? portrait.sample_orbits(curves) : std::vector<Polyline>();
    curves.insert(curves.end(), samples.begin(), samples.end());
    draw_direction_field(chart.sheet, plane, curves);
    const Pen separating{ink::series[3], 2.4};
    for (const Polyline& curve : separatrices) chart.draw_orbit(curve, separating, 10);
    portrait.draw_nullclines(settings.effort);
    if (!separatrices.empty()) chart.sheet.add_key("separatrices of a saddle", separating);
    for (const Polyline& orbit : samples) chart.draw_orbit(orbit, {ink::faint, 0.9}, 7);
    portrait.draw_families();
    chart.sheet.add_note("Each pair of bold arrows gives the signs of the two rates in its region.");
  }
  chart.draw_trajectories();
  const std::string equilibria = chart.draw_equilibria();
  return chart.sheet.finish(fmt::format("The phase plane of {} across and {} up.{}", quantity_label(plane.species(0)),
                                        quantity_label(plane.species(1)), equilibria));
}

}  // namespace rxn
