#include "runtime/numerics/geometry/polyline.hpp"

#include <algorithm>
#include <numbers>

namespace rxn {
namespace {

class Segment {
 public:
  Segment(Point from, Point to) : from_(from), along_(to - from) {
    const double square = along_.x * along_.x + along_.y * along_.y;
    if (square > 1e-200) inverse_ = along_ * (1 / square);
  }

  [[nodiscard]] double squared_distance(Point point) const {
    const Point offset = point - from_;
    const Point gap = offset - along_ * std::clamp(offset.x * inverse_.x + offset.y * inverse_.y, 0.0, 1.0);
    return gap.x * gap.x + gap.y * gap.y;
  }

 private:
  Point from_, along_, inverse_;
};

}  // namespace

Polyline paired(const std::vector<double>& x, const std::vector<double>& y) {
  Polyline line;
  for (std::size_t i = 0; i < x.size(); ++i) line.push_back({x[i], y[i]});
  return line;
}

std::vector<Polyline> clipped(const Polyline& line, const Rectangle& bounds) {
  std::vector<Polyline> parts;
  bool is_open = false;
  for (std::size_t i = 1; i < line.size(); ++i) {
    const Point from = line[i - 1];
    const Point along = line[i] - from;
    double enter = 0;
    double leave = from.is_finite() && along.is_finite() ? 1 : -1;
    if (is_open && bounds.contains(line[i])) {
      parts.back().push_back(line[i]);
      continue;
    }
    const auto limit = [&](double speed, double room) {
      if (speed == 0 && room < 0) leave = -1;
      if (speed < 0) enter = std::max(enter, room / speed);
      if (speed > 0) leave = std::min(leave, room / speed);
    };
    limit(-along.x, from.x - bounds.least.x);
    limit(along.x, bounds.greatest.x - from.x);
    limit(-along.y, from.y - bounds.least.y);
    limit(along.y, bounds.greatest.y - from.y);
    if (enter <= leave) {
      if (!is_open) parts.push_back({from + along * enter});
      parts.back().push_back(from + along * leave);
    }
    is_open = enter <= leave && leave == 1;
  }
  return parts;
}

std::vector<Polyline> parts_where(const Polyline& line, const std::function<bool(Point)>& test) {
  const auto edge = [&](Point inside, Point outside) {
    constexpr int halvings = 12;
    for (int i = 0; i < halvings; ++i) {
      const Point middle = (inside + outside) * 0.5;
      (test(middle) ? inside : outside) = middle;
    }
    return inside;
  };
  std::vector<Polyline> parts;
  bool was_inside = false;
  for (std::size_t i = 0; i < line.size(); ++i) {
    const bool is_inside = test(line[i]);
    if (is_inside && !was_inside) parts.push_back(i == 0 ? Polyline() : Polyline{edge(line[i], line[i - 1])});
    if (is_inside || was_inside) parts.back().push_back(is_inside ? line[i] : edge(line[i - 1], line[i]));
    was_inside = is_inside;
  }
  return parts;
}

Polyline simplified(const Polyline& line, double tolerance) {
  if (line.size() < 3) return line;
  Polyline result{line.front()};
  // In stretches, as the method can be quadratic on a line that loops many times.
  constexpr std::size_t stretch = 500;
  std::vector<std::size_t> ends;
  for (std::size_t first = 0; first + 1 < line.size();) {
    if (ends.empty()) ends.push_back(std::min(first + stretch, line.size() - 1));
    std::pair<double, std::size_t> furthest{tolerance * tolerance, 0};
    const Segment chord(line[first], line[ends.back()]);
    for (std::size_t i = first + 1; i < ends.back(); ++i) {
      if (const double square = chord.squared_distance(line[i]); square > furthest.first) furthest = {square, i};
    }
    if (furthest.second > 0) {
      ends.push_back(furthest.second);
      continue;
    }
    first = ends.back();
    ends.pop_back();
    result.push_back(line[first]);
  }
  return result;
}

Polyline convex_hull(Polyline points) {
  std::ranges::sort(points, {}, [](Point point) { return std::pair(point.x, point.y); });
  Polyline corners;
  for (int side = 0; side < 2 && !points.empty(); ++side) {
    const std::size_t first = corners.size();
    const auto turns_left = [&](Point next) {
      const Point along = corners.back() - corners[corners.size() - 2];
      const Point onward = next - corners.back();
      return along.x * onward.y > along.y * onward.x;
    };
    for (const Point point : points) {
      while (corners.size() >= first + 2 && !turns_left(point)) corners.pop_back();
      corners.push_back(point);
    }
    corners.pop_back();
    std::ranges::reverse(points);
  }
  return corners;
}

double length_of(const Polyline& line) {
  double length = 0;
  for (std::size_t i = 1; i < line.size(); ++i) length += (line[i] - line[i - 1]).length();
  return length;
}

std::optional<Heading> heading_after(const Polyline& line, double distance) {
  for (std::size_t i = 1; i < line.size(); ++i) {
    const Point along = line[i] - line[i - 1];
    const double length = std::sqrt(along.x * along.x + along.y * along.y);
    if (length > distance) return Heading{line[i - 1] + along.unit() * distance, along.unit()};
    distance -= length;
  }
  return std::nullopt;
}

Polyline regular_polygon(Point centre, double radius, int corners, double first_angle) {
  Polyline outline;
  for (int i = 0; i < corners; ++i) {
    const double angle = first_angle + 2 * std::numbers::pi * i / corners;
    outline.push_back(centre + Point{std::sin(angle), -std::cos(angle)} * radius);
  }
  return outline;
}

Polyline rounded_rectangle(const Rectangle& rectangle, double radius) {
  constexpr int corners = 32;
  const Point centre = (rectangle.least + rectangle.greatest) * 0.5;
  const Point reach = (rectangle.greatest - rectangle.least) * 0.5 - Point{radius, radius};
  Polyline outline = regular_polygon({}, radius, corners, std::numbers::pi / corners);
  for (Point& point : outline)
    point = centre + point + Point{std::copysign(reach.x, point.x), std::copysign(reach.y, point.y)};
  return outline;
}

}  // namespace rxn
