#include "runtime/output/plots/graph_layout.hpp"

#include <algorithm>
#include <random>

#include "runtime/numerics/geometry/polyline.hpp"

namespace rxn {
namespace {

using Links = std::vector<std::pair<std::size_t, std::size_t>>;
using Distances = std::vector<std::vector<double>>;

Distances graph_distances(const std::vector<Point>& sizes, const Links& links) {
  constexpr double unreachable = 1e9;
  constexpr double gap = 40;
  Distances distances(sizes.size(), std::vector(sizes.size(), unreachable));
  std::vector<double> degrees(sizes.size());
  for (const auto& [a, b] : links) ++degrees[a], ++degrees[b];
  for (const auto& [a, b] : links) {
    distances[a][b] = distances[b][a] =
        gap + 0.4 * (sizes[a].x + sizes[b].x) + 2.5 * std::min(std::max(degrees[a], degrees[b]), 12.0);
  }
  for (std::size_t via = 0; via < sizes.size(); ++via) {
    distances[via][via] = 0;
    for (auto& row : distances) {
      for (std::size_t j = 0; j < row.size(); ++j) row[j] = std::min(row[j], row[via] + distances[via][j]);
    }
  }
  double longest = gap;
  for (const auto& row : distances) {
    for (const double distance : row) longest = std::max(longest, distance < unreachable ? distance : 0);
  }
  for (auto& row : distances) std::ranges::replace(row, unreachable, 0.7 * longest + 2 * gap);
  return distances;
}

void relax(std::vector<Point>& points, const Distances& distances) {
  constexpr int rounds = 80;
  for (int round = 0; round < rounds; ++round) {
    for (std::size_t i = 0; i < points.size() && points.size() > 1; ++i) {
      Point pull;
      double weights = 0;
      for (std::size_t j = 0; j < points.size(); ++j) {
        const Point away = points[i] - points[j];
        const double length = std::sqrt(away.x * away.x + away.y * away.y);
        if (length == 0) continue;
        const double weight = 1 / (distances[i][j] * distances[i][j]);
        pull = pull + (points[j] + away * (distances[i][j] / length)) * weight;
        weights += weight;
      }
      points[i] = pull * (1 / weights);
    }
  }
}

/// Turns the longest extent across the page, with the first node on the left.
void level(std::vector<Point>& points) {
  Point centre;
  for (const Point point : points) centre = centre + point * (1 / static_cast<double>(points.size()));
  Point doubled_angle;
  for (Point& point : points) {
    point = point - centre;
    doubled_angle = doubled_angle + Point{point.x * point.x - point.y * point.y, 2 * point.x * point.y};
  }
  const double angle = -std::atan2(doubled_angle.y, doubled_angle.x) / 2;
  for (Point& point : points) point = point * std::cos(angle) + point.normal() * std::sin(angle);
  const double mirror = points.front().x > 0 ? -1 : 1;
  for (Point& point : points) point.x *= mirror;
}

void separate(std::vector<Point>& points, const std::vector<Point>& sizes) {
  const auto box = [&](std::size_t i) { return Rectangle::around(points[i], sizes[i].x + 20, sizes[i].y + 20); };
  constexpr int most_rounds = 200;
  for (int round = 0, moved = 1; moved > 0 && round < most_rounds; ++round) {
    moved = 0;
    for (std::size_t i = 0; i < points.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        if (!box(i).overlaps(box(j))) continue;
        const Point push = (points[i] - points[j] + Point{0.01, 0.01}).unit() * 1.5;
        points[i] = points[i] + push;
        points[j] = points[j] - push;
        ++moved;
      }
    }
  }
}

double clutter(const std::vector<Point>& points, const std::vector<Point>& sizes, const Links& links,
               const Distances& distances) {
  const auto side = [&](std::size_t from, std::size_t to, std::size_t other) {
    const Point across = (points[to] - points[from]).normal();
    return across.x * (points[other].x - points[from].x) + across.y * (points[other].y - points[from].y);
  };
  double score = 0;
  for (const auto& [a, b] : links) {
    for (const auto& [c, d] : links)
      score += side(a, b, c) * side(a, b, d) < -1 && side(c, d, a) * side(c, d, b) < -1 ? 1 : 0;
    for (std::size_t i = 0; i < points.size(); ++i) {
      if (i != a && i != b &&
          !clipped({points[a], points[b]}, Rectangle::around(points[i], sizes[i].x + 6, sizes[i].y + 6)).empty())
        score += 5;
    }
    score += 0.1 * std::abs((points[a] - points[b]).length() / distances[a][b] - 1);
  }
  return score;
}

}  // namespace

std::vector<Point> lay_out_graph(const std::vector<Point>& sizes, const Links& links) {
  const Distances distances = graph_distances(sizes, links);
  std::minstd_rand random;  // NOLINT(cert-msc51-cpp): the picture must repeat
  std::vector<Point> best;
  double least = 0;
  constexpr int starts = 16;
  for (int start = 0; start < starts; ++start) {
    std::vector<Point> points(sizes.size());
    for (Point& point : points)
      point = {static_cast<double>(random() % 40000) / 100, static_cast<double>(random() % 40000) / 100};
    relax(points, distances);
    level(points);
    separate(points, sizes);
    const double score = clutter(points, sizes, links, distances);
    if (best.empty() || score < least) std::tie(best, least) = std::tie(points, score);
  }
  return best;
}

}  // namespace rxn
