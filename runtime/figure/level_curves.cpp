#include "runtime/figure/level_curves.hpp"

#include <algorithm>
#include <map>

namespace rxn {

SampledFunction::SampledFunction(const Frame& frame, const std::function<double(Point)>& function) : frame_(frame) {
  for (std::size_t index = 0; index < side * side; ++index) values_.push_back(function(point(index)));
}

Point SampledFunction::point(std::size_t index) const {
  const auto share = [](std::size_t step) { return static_cast<double>(step) / (side - 1); };
  return {frame_.x.value_at(share(index % side)), frame_.y.value_at(share(index / side))};
}

std::vector<Polyline> SampledFunction::level_curves(double level) const {
  // An edge of the grid is the pair of its ends. Each crossed edge is linked to those that its curve goes on to.
  using Edge = std::pair<std::size_t, std::size_t>;
  std::map<Edge, std::vector<Edge>> links;
  const auto is_above = [&](std::size_t index) { return values_[index] > level; };
  for (std::size_t corner = 0; corner + side + 1 < values_.size(); ++corner) {
    const std::array<std::size_t, 4> cell{corner, corner + 1, corner + side + 1, corner + side};
    const auto above = std::ranges::count_if(cell, is_above);
    if (above == 0 || above == 4 || corner % side == side - 1) continue;
    double mean = 0;
    std::vector<Edge> crossed;
    for (std::size_t i = 0; i < cell.size(); ++i) {
      mean += values_[cell[i]] / 4;
      if (is_above(cell[i]) != is_above(cell[(i + 1) % 4]))
        crossed.emplace_back(std::minmax(cell[i], cell[(i + 1) % 4]));
    }
    if (!std::isfinite(mean)) continue;
    if (crossed.size() == 4 && (mean > level) != is_above(corner))
      std::rotate(crossed.begin(), crossed.begin() + 1, crossed.end());
    for (std::size_t i = 0; i < crossed.size(); ++i) links[crossed[i]].push_back(crossed[i ^ 1U]);
  }
  const auto crossing = [&](const Edge& edge) {
    const double share = (level - values_[edge.first]) / (values_[edge.second] - values_[edge.first]);
    return point(edge.first) + (point(edge.second) - point(edge.first)) * share;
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
