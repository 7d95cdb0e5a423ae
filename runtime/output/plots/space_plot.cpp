#include <fmt/format.h>

#include <numbers>

#include "runtime/output/plots/captions.hpp"
#include "runtime/output/plots/plane_chart.hpp"

namespace rxn {
namespace {

/// A parallel projection of the unit cube onto the page, with the third axis upright.
class Camera {
 public:
  Camera(Point degrees, Point centre, double size) : centre_(centre), size_(size) {
    const Point angles = degrees * (std::numbers::pi / 180);
    right_ = {-std::sin(angles.x), std::cos(angles.x), 0};
    up_ = {-std::cos(angles.x) * std::sin(angles.y), -std::sin(angles.x) * std::sin(angles.y), std::cos(angles.y)};
    toward_ = {std::cos(angles.x) * std::cos(angles.y), std::sin(angles.x) * std::cos(angles.y), std::sin(angles.y)};
  }

  [[nodiscard]] Point operator()(const Triple& shares) const {
    return centre_ + Point{along(right_, shares), -along(up_, shares)} * size_;
  }
  /// From about −1 at the back to 1 at the front.
  [[nodiscard]] double nearness(const Triple& shares) const { return 1.3 * along(toward_, shares); }
  /// The share, 0 or 1, of the wall across this axis that is at the back.
  [[nodiscard]] double back(std::size_t axis) const { return toward_[axis] > 0 ? 0 : 1; }

 private:
  static double along(const Triple& direction, const Triple& shares) {
    return direction[0] * (shares[0] - 0.5) + direction[1] * (shares[1] - 0.5) + direction[2] * (shares[2] - 0.5);
  }

  Point centre_;
  double size_;
  Triple right_{}, up_{}, toward_{};
};

class SpacePicture {
 public:
  SpacePicture(const SpaceView& view, const PlotOptions& options)
      : sheet(options.has_title ? view.model->title : "", options.scale),
        view_(view),
        camera_(options.viewpoint,
                {sheet.figure.width / 2 + 8, sheet.add_space(options.scale * 420 + 30) + options.scale * 212},
                options.scale * 255) {
    for (std::size_t axis = 0; axis < 3; ++axis)
      scales_[axis] = {view.ranges[axis].low, view.ranges[axis].high, view.is_logarithmic};
  }

  /// The grid on the three far walls, and the numbers along an outer edge of each axis.
  void draw_box() {
    Path grid{{}, {ink::grid, 0.6}};
    Path edges{{}, {ink::faint, 0.7}};
    for (std::size_t axis = 0; axis < 3; ++axis) {
      const std::size_t second = (axis + 1) % 3, third = (axis + 2) % 3;
      const auto at = [&](double share, bool second_is_near, bool third_is_near) {
        Triple shares{};
        shares[axis] = share;
        shares[second] = second_is_near ? 1 - camera_.back(second) : camera_.back(second);
        shares[third] = third_is_near ? 1 - camera_.back(third) : camera_.back(third);
        return camera_(shares);
      };
      for (const auto& [a, b] : {std::pair(false, false), {true, false}, {false, true}})
        edges.lines.push_back({at(0, a, b), at(1, a, b)});
      const Point one = at(0.5, true, false), other = at(0.5, false, true);
      const bool takes_one = axis == 2 ? one.x < other.x : one.y > other.y;
      const Point middle = takes_one ? one : other;
      Point outwards = (at(1, false, false) - at(0, false, false)).normal().unit();
      const Point from_centre = middle - camera_({0.5, 0.5, 0.5});
      if (outwards.x * from_centre.x + outwards.y * from_centre.y < 0) outwards = outwards * -1;
      // An axis that points at the eye has no room for numbers.
      constexpr double least_length = 50;
      if (!((at(1, false, false) - at(0, false, false)).length() > least_length)) continue;
      const Anchor anchor = outwards.x < -0.3 ? Anchor::end : (outwards.x > 0.3 ? Anchor::start : Anchor::middle);
      double widest = 0;
      for (const double value : ticks(scales_[axis], 4)) {
        const double share = scales_[axis].share(value);
        grid.lines.push_back({at(share, true, false), at(share, false, false), at(share, false, true)});
        const std::string text = tick_label(scales_[axis], value);
        widest = std::max(widest, label_width(text, 10));
        sheet.draw(Label{at(share, takes_one, !takes_one) + outwards * 8 + Point{0, 3.5 + 3 * outwards.y}, text, anchor,
                         10, ink::faint});
      }
      const std::string name = shortened_label(quantity_label(view_.model->species[view_.axes[axis]]), 12, 150);
      const Point beyond = middle + outwards * (axis == 2 ? widest + 18 : 26 + std::abs(outwards.x) * widest) +
                           Point{0, 4 + 6 * outwards.y};
      sheet.draw(Label{beyond, name, axis == 2 ? Anchor::middle : anchor, 12, ink::text, axis == 2});
    }
    sheet.draw(std::move(grid));
    sheet.draw(std::move(edges));
  }

  /// What is nearer is drawn later, and bolder. Gives whether any of it is in the box.
  bool draw_curve(const std::vector<Triple>& curve, Pen pen, bool fades) {
    constexpr int depths = 6;
    std::array<Path, depths> layers;
    int last = -1;
    for (std::size_t k = 1; k < curve.size(); ++k) {
      const auto from = shares_of(curve[k - 1]), to = shares_of(curve[k]);
      const int depth =
          !from || !to ? -1
                       : (fades ? std::clamp(static_cast<int>((camera_.nearness(*to) + 1) * depths / 2), 0, depths - 1)
                                : depths - 1);
      if (depth >= 0 && depth != last) layers[depth].lines.push_back({camera_(*from)});
      if (depth >= 0) layers[depth].lines.back().push_back(camera_(*to));
      last = depth;
    }
    bool is_visible = false;
    for (int depth = 0; depth < depths; ++depth) {
      Path& layer = layers[depth];
      if (layer.lines.empty()) continue;
      const double share = (depth + 1.0) / depths;
      for (Polyline& line : layer.lines) line = simplified(line, 0.08);
      layer.pen = {pen.colour, pen.width * (0.45 + 0.55 * share), pen.dash};
      layer.opacity = 0.25 + 0.75 * share;
      sheet.draw(std::move(layer));
      is_visible = true;
    }
    return is_visible;
  }

  void draw_point(const std::string& name, const Marker& marker, const Triple& point) {
    const auto shares = shares_of(point);
    if (!shares) return;
    sheet.draw(marker, camera_(*shares));
    sheet.add_key(name, marker);
  }

  Sheet sheet;

 private:
  /// Nothing outside the box.
  [[nodiscard]] std::optional<Triple> shares_of(const Triple& point) const {
    Triple shares{};
    for (std::size_t axis = 0; axis < 3; ++axis) shares[axis] = scales_[axis].share(point[axis]);
    return std::ranges::all_of(shares, [](double share) { return share >= 0 && share <= 1; }) ? std::optional(shares)
                                                                                              : std::nullopt;
  }

  const SpaceView& view_;
  Camera camera_;
  std::array<Scale, 3> scales_;
};

}  // namespace

Figure space_plot(const SpaceView& view, const PlotOptions& options) {
  SpacePicture picture(view, options);
  Sheet& sheet = picture.sheet;
  picture.draw_box();
  const auto draw_cycles = [&](bool are_stable) {
    for (const auto& [curve, stability] : view.cycles) {
      if ((stability == Stability::stable) == are_stable && picture.draw_curve(curve, cycle_pen(stability), false))
        sheet.add_key(cycle_label(stability), cycle_pen(stability));
    }
  };
  draw_cycles(true);
  for (const std::vector<Triple>& curve : view.trajectories) {
    constexpr std::size_t tangle = 3000;
    picture.draw_curve(curve, {ink::series[0], curve.size() > tangle ? 0.9 : 1.6}, true);
    sheet.add_key("trajectory, paler where it is further away", Pen{ink::series[0], 1.5});
  }
  draw_cycles(false);
  for (const std::vector<Triple>& curve : view.trajectories) picture.draw_point("start", start_marker, curve.front());
  for (const auto& [point, verdict] : view.equilibria)
    picture.draw_point(verdict_name(verdict), marker_for(verdict), point);
  if (!view.is_exact) sheet.add_note("A projection: the flow also depends on other species, or on the time.");
  const auto name = [&](std::size_t axis) { return quantity_label(view.model->species[view.axes[axis]]); };
  return sheet.finish(fmt::format("The run in the space of {}, {} and, upright, {}.", name(0), name(1), name(2)));
}

}  // namespace rxn
