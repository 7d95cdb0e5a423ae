#include "runtime/numerics/geometry/raster.hpp"

#include <algorithm>
#include <array>
#include <map>

#include "runtime/numerics/geometry/polyline.hpp"

namespace rxn {

Raster Raster::refined(int side, int stride, const Polyline& marks, const std::function<int(Point)>& label_at) {
  Raster raster(side);
  std::vector<bool> is_asked(raster.labels.size());
  const auto ask = [&](int index) {
    if (!is_asked[index]) raster.labels[index] = label_at(raster.place(index));
    is_asked[index] = true;
  };
  for (int row = 0; row < side; row += stride) {
    for (int column = 0; column < side; column += stride) ask(row * side + column);
  }
  for (int half = stride / 2; half > 0; half /= 2) {
    for (int row = half; row < side; row += 2 * half) {
      for (int column = half; column < side; column += 2 * half) {
        const int label = raster.at(column - half, row - half);
        const auto is_near = [&](Point mark) {
          return (mark * (side - 1) - Point{1.0 * column, 1.0 * row}).length() < 2 * half;
        };
        const bool is_even = std::ranges::none_of(marks, is_near) && raster.at(column + half, row - half) == label &&
                             raster.at(column - half, row + half) == label &&
                             raster.at(column + half, row + half) == label;
        for (const int step : {0, -1, 1, -side, side}) {
          const int index = row * side + column + half * step;
          if (!is_even) ask(index);
          if (!is_asked[index]) raster.labels[index] = label;
        }
      }
    }
  }
  return raster;
}

std::vector<int> Raster::neighbours(int index) const {
  const auto [row, column] = std::div(index, side);
  std::vector<int> found;
  if (column > 0) found.push_back(index - 1);
  if (column + 1 < side) found.push_back(index + 1);
  if (row > 0) found.push_back(index - side);
  if (row + 1 < side) found.push_back(index + side);
  return found;
}

Polyline Raster::outline(int label) const {
  // The edges of the points' cells that have the label on their left, between corners at twice their coordinates.
  using Corner = std::pair<int, int>;
  std::multimap<Corner, Corner> edges;
  for (int index = 0; index < side * side; ++index) {
    const auto [row, column] = std::div(index, side);
    for (const auto& [x, y] : std::array<Corner, 4>{{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}}) {
      if (labels[index] == label && at(column + x, row + y) != label)
        edges.emplace(Corner{2 * column + x + y, 2 * row + y - x}, Corner{2 * column + x - y, 2 * row + y + x});
    }
  }
  const auto share = [&](int a, int b) { return std::clamp((a + b) / 4.0 / (side - 1), 0.0, 1.0); };
  Polyline whole;
  while (!edges.empty()) {
    Polyline loop;
    for (auto edge = edges.begin(); edge != edges.end();) {
      const auto [from, to] = *edge;
      loop.push_back({share(from.first, to.first), share(from.second, to.second)});
      edges.erase(edge);
      edge = edges.find(to);
    }
    loop.push_back(loop.front());
    // Enough to straighten the stairs of a slanting edge.
    constexpr double cells = 0.45;
    std::ranges::copy(simplified(loop, cells / (side - 1)), std::back_inserter(whole));
    whole.push_back(Point(whole.front()));
  }
  return whole;
}

std::vector<int> Raster::depths() const {
  std::vector<int> depth(labels.size(), 1);
  // Each pass takes the neighbours that it has been through already.
  for (const int way : {1, -1}) {
    for (int count = 0; count < side * side; ++count) {
      const int index = way > 0 ? count : side * side - 1 - count;
      const auto [row, column] = std::div(index, side);
      int least = way > 0 ? side : depth[index];
      for (const auto& [x, y] : std::array<std::pair<int, int>, 4>{{{-way, 0}, {-1, -way}, {0, -way}, {1, -way}}})
        least = std::min(least, at(column + x, row + y) == labels[index] && labels[index] != none
                                    ? depth[index + y * side + x] + 1
                                    : 1);
      depth[index] = least;
    }
  }
  return depth;
}

Raster Raster::components() const {
  Raster parts(side);
  int count = 0;
  for (int first = 0; first < side * side; ++first) {
    if (labels[first] == none || parts.labels[first] != none) continue;
    parts.labels[first] = count;
    for (std::vector<int> waiting{first}; !waiting.empty();) {
      const int index = waiting.back();
      waiting.pop_back();
      for (const int next : neighbours(index)) {
        if (labels[next] != labels[first] || parts.labels[next] != none) continue;
        parts.labels[next] = count;
        waiting.push_back(next);
      }
    }
    ++count;
  }
  return parts;
}

}  // namespace rxn
