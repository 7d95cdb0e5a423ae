#include "runtime/analysis/portrait/vector_field.hpp"

#include <algorithm>

#include "runtime/numerics/geometry/polyline.hpp"

namespace rxn {
namespace {

constexpr int cells = 64;
constexpr int no_region = -1;

Point value_of_cell(const Frame& frame, int cell) {
  const auto [row, column] = std::pair(cell / cells, cell % cells);
  return {frame.x.value_at((column + 0.5) / cells), frame.y.value_at((row + 0.5) / cells)};
}

template <class Visit>
void for_each_neighbour(int cell, Visit visit) {
  const auto [row, column] = std::pair(cell / cells, cell % cells);
  visit(column > 0 ? cell - 1 : no_region);
  visit(column + 1 < cells ? cell + 1 : no_region);
  visit(row > 0 ? cell - cells : no_region);
  visit(row + 1 < cells ? cell + cells : no_region);
}

/// For each cell, the steps to the nearest one that is a source.
template <class Test>
std::vector<int> distances(Test is_source) {
  std::vector<int> steps(std::size_t{cells} * cells, cells);
  std::vector<int> queue;
  for (int cell = 0; cell < cells * cells; ++cell) {
    if (is_source(cell)) steps[queue.emplace_back(cell)] = 0;
  }
  for (std::size_t i = 0; i < queue.size(); ++i) {
    for_each_neighbour(queue[i], [&](int next) {
      if (next != no_region && steps[next] > steps[queue[i]] + 1) steps[queue.emplace_back(next)] = steps[queue[i]] + 1;
    });
  }
  return steps;
}

/// For each cell, a number for the signs of the two rates.
std::vector<int> signs_of_cells(const Frame& frame, const Plane& plane, const PlaneFunction& across,
                                const PlaneFunction& upward) {
  std::vector<Point> places(std::size_t{cells} * cells);
  for (int cell = 0; cell < cells * cells; ++cell) places[cell] = value_of_cell(frame, cell);
  const std::vector<bool> allowed = plane.allows_each(places);
  const Polyline all_rates = paired(across.at_each(places), upward.at_each(places));
  std::vector<int> signs;
  for (const Point rates : all_rates) {
    const bool counts = allowed[signs.size()] && rates.is_finite() && rates.x != 0 && rates.y != 0;
    signs.push_back(counts ? (rates.x > 0 ? 2 : 0) + (rates.y > 0 ? 1 : 0) : no_region);
  }
  return signs;
}

/// The roomiest cell of each connected region in which both rates keep their signs.
std::vector<int> region_centres(const Frame& frame, std::vector<int> signs, const std::vector<Polyline>& curves) {
  const std::vector<int> from_edge = distances([&](int cell) {
    bool is_edge = false;
    for_each_neighbour(cell, [&](int next) { is_edge = is_edge || next == no_region || signs[next] != signs[cell]; });
    return is_edge;
  });
  std::vector<bool> is_crossed(signs.size());
  for (const Polyline& curve : curves) {
    for (const Point point : curve) {
      const Point share{frame.x.share(point.x), frame.y.share(point.y)};
      if (Rectangle{{0, 0}, {0.9999, 0.9999}}.contains(share))
        is_crossed[static_cast<int>(share.y * cells) * cells + static_cast<int>(share.x * cells)] = true;
    }
  }
  const std::vector<int> from_curve = distances([&](int cell) { return is_crossed[cell]; });
  const auto room = [&](int cell) {
    return std::pair(std::min({from_edge[cell], from_curve[cell] - 1, 4}), from_edge[cell]);
  };
  std::vector<int> centres;
  for (int first = 0; first < cells * cells; ++first) {
    const int sign = std::exchange(signs[first], no_region);
    if (sign == no_region) continue;
    std::vector<int> region{first};
    for (std::size_t i = 0; i < region.size(); ++i) {
      for_each_neighbour(region[i], [&](int next) {
        if (next != no_region && signs[next] == sign) signs[region.emplace_back(next)] = no_region;
      });
    }
    const int centre = std::ranges::max(region, {}, room);
    if (from_edge[centre] >= 1) centres.push_back(centre);
  }
  return centres;
}

}  // namespace

VectorField sample_field(const Plane& plane, const Frame& frame, const std::vector<Polyline>& curves) {
  const std::vector<Expr>& rates = plane.study.derivation.system().rates;
  const PlaneFunction across = plane.compiled(rates[plane.axes[0]]);
  const PlaneFunction upward = plane.compiled(rates[plane.axes[1]]);
  const auto sample_at = [&](Point at) { return FieldSample{at, {across(at), upward(at)}}; };
  VectorField field;
  for (const int centre : region_centres(frame, signs_of_cells(frame, plane, across, upward), curves))
    field.regions.push_back(sample_at(value_of_cell(frame, centre)));
  constexpr double spacing = 22;
  const auto columns = static_cast<int>(std::lround(frame.x.page_high / spacing));
  const auto rows = static_cast<int>(std::lround(frame.y.page_low / spacing));
  constexpr double clearance = 21;
  for (int i = 0; i < columns * rows; ++i) {
    const auto [row, column] = std::div(i, columns);
    const Point at{frame.x.value_at(0.02 + 0.98 * (column + 0.6) / (columns + 0.2)),
                   frame.y.value_at(0.02 + 0.98 * (row + 0.6) / (rows + 0.2))};
    const auto is_near = [&](const FieldSample& region) { return (frame(region.at) - frame(at)).length() < clearance; };
    if (plane.allows(at) && std::ranges::none_of(field.regions, is_near)) field.grid.push_back(sample_at(at));
  }
  return field;
}

}  // namespace rxn
