#pragma once

#include <functional>
#include <optional>

#include "runtime/numerics/geometry/frame.hpp"

namespace rxn {

struct Rectangle {
  Point least, greatest;

  static Rectangle around(Point centre, double width, double height) {
    return {centre - Point{width / 2, height / 2}, centre + Point{width / 2, height / 2}};
  }
  [[nodiscard]] bool contains(Point p) const {
    return p.x >= least.x && p.x <= greatest.x && p.y >= least.y && p.y <= greatest.y;
  }
  [[nodiscard]] bool overlaps(const Rectangle& other) const {
    return least.x < other.greatest.x && other.least.x < greatest.x && least.y < other.greatest.y &&
           other.least.y < greatest.y;
  }
  [[nodiscard]] Polyline outline() const {
    return {least, {greatest.x, least.y}, greatest, {least.x, greatest.y}, least};
  }
};

Polyline paired(const std::vector<double>& x, const std::vector<double>& y);
/// The parts of the line inside the rectangle. A point that is not finite breaks the line.
std::vector<Polyline> clipped(const Polyline& line, const Rectangle& bounds);
/// The parts of the line on which the test holds.
std::vector<Polyline> parts_where(const Polyline& line, const std::function<bool(Point)>& test);
/// Without the points that move it by less than `tolerance` (Douglas and Peucker), which keeps every spike.
Polyline simplified(const Polyline& line, double tolerance);

/// Its corners in order, always turning the same way (Andrew's monotone chain).
Polyline convex_hull(Polyline points);

double length_of(const Polyline& line);
struct Heading {
  Point at, direction;
};
/// Nothing past the line's end.
std::optional<Heading> heading_after(const Polyline& line, double distance);

Polyline regular_polygon(Point centre, double radius, int corners, double first_angle = 0);
Polyline rounded_rectangle(const Rectangle& rectangle, double radius);
}  // namespace rxn
