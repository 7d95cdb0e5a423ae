#include "runtime/numerics/geometry/level_curves.hpp"

#include <algorithm>
#include <map>

namespace rxn {

Grid::Grid(const Frame& frame) : points(side * side) {
  for (std::size_t i = 0; i < side; ++i) {
    const double share = static_cast<double>(i) / (side - 1);
    const Point diagonal{frame.x.value_at(share), frame.y.value_at(share)};
    for (std::size_t other = 0; other < side; ++other) {
      points[other * side + i].x = diagonal.x;
      points[i * side + other].y = diagonal.y;
    }
  }
}

std::vector<Polyline> Grid::level_curves(std::span<const double> values, double level) const {
  // An edge of the grid is the pair of its ends. Each crossed edge is linked to those that its curve goes on to.
  using Edge = std::pair<std::size_t, std::size_t>;
  std::map<Edge, std::vector<Edge>> links;
  std::vector<std::uint8_t> above(values.size());
  std::ranges::transform(values, above.begin(), [&](double value) { return value > level; });
  const auto is_above = [&](std::size_t index) { return above[index] != 0; };
  for (std::size_t corner = 0; corner + side + 1 < values.size(); ++corner) {
    const std::array<std::size_t, 4> cell{corner, corner + 1, corner + side + 1, corner + side};
    const int count = above[cell[0]] + above[cell[1]] + above[cell[2]] + above[cell[3]];
    if (count % 4 == 0 || corner % side == side - 1) continue;
    double mean = 0;
    std::vector<Edge> crossed;
    for (std::size_t i = 0; i < cell.size(); ++i) {
      mean += values[cell[i]] / 4;
      if (is_above(cell[i]) != is_above(cell[(i + 1) % 4]))
        crossed.emplace_back(std::minmax(cell[i], cell[(i + 1) % 4]));
    }
    if (!std::isfinite(mean)) continue;
    if (crossed.size() == 4 && (mean > level) != is_above(corner))
      std::rotate(crossed.begin(), crossed.begin() + 1, crossed.end());
    for (std::size_t i = 0; i < crossed.size(); ++i) links[crossed[i]].push_back(crossed[i ^ 1U]);
  }
  const auto crossing = [&](const Edge& edge) {
    const double share = (level - values[edge.first]) / (values[edge.second] - values[edge.first]);
    return points[edge.first] + (points[edge.second] - points[edge.first]) * share;
  };
  std::vector<Polyline> curves;
  // Open curves are followed from an end; what is left are loops.
  for (const std::size_t wanted_links : {1, 2}) {
    for (const auto& [start, onward] : links) {
      if (onward.size() != wanted_links) continue;
      Polyline& curve = curves.emplace_back(Polyline{crossing(start)});
      for (Edge edge = start; !links[edge].empty();) {
        const Edge next = links[edge].back();
        links[edge].pop_back();
        std::erase(links[next], edge);
        curve.push_back(crossing(edge = next));
      }
    }
  }
  return curves;
}

}  // namespace rxn
