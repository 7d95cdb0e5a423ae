#include "runtime/plots/direction_field.hpp"

#include <algorithm>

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

/// Arrows of one colour share two paths, since a browser's time goes by the number of paths.
void draw_arrows(Sheet& sheet, const std::vector<Heading>& tails, double length, Pen pen, double head) {
  if (tails.empty()) return;
  Path shafts{{}, pen};
  Path heads = arrowhead(tails.front(), head, pen.colour);
  heads.lines.clear();
  for (const auto& [from, direction] : tails) {
    shafts.lines.push_back({from, from + direction * (length - 0.7 * head)});
    heads.lines.push_back(arrowhead({from + direction * length, direction}, head, pen.colour).lines.front());
  }
  sheet.draw(std::move(shafts));
  sheet.draw(std::move(heads));
}

}  // namespace

void draw_direction_field(Sheet& sheet, const Plane& plane, const std::vector<Polyline>& curves) {
  const Frame& frame = sheet.frame();
  const PlaneFunction across = plane.compiled(plane.study.derivation.system.rates[plane.axes[0]]);
  const PlaneFunction upward = plane.compiled(plane.study.derivation.system.rates[plane.axes[1]]);
  const auto stretch = [](const Scale& scale, double value) {
    return (scale.page_high - scale.page_low) /
           (scale.is_logarithmic ? value * (std::log(scale.high) - std::log(scale.low)) : scale.high - scale.low);
  };
  // On the page, so that an arrow is tangent to the curves as they are drawn.
  const auto velocity = [&](Point at) {
    return Point{across(at) * stretch(frame.x, at.x), upward(at) * stretch(frame.y, at.y)};
  };

  const std::vector<int> centres = region_centres(frame, signs_of_cells(frame, plane, across, upward), curves);
  std::vector<Heading> arrows;
  std::vector<double> speeds;
  constexpr int columns = 21;
  constexpr int rows = 17;
  for (int i = 0; i < columns * rows; ++i) {
    const auto [row, column] = std::div(i, columns);
    const Point at{frame.x.value_at(0.02 + 0.98 * (column + 0.6) / (columns + 0.2)),
                   frame.y.value_at(0.02 + 0.98 * (row + 0.6) / (rows + 0.2))};
    const auto is_near = [&](int centre) { return (frame(value_of_cell(frame, centre)) - frame(at)).length() < 21; };
    const Point rates = velocity(at);
    if (!plane.allows(at) || !rates.unit().is_finite() || std::ranges::any_of(centres, is_near)) continue;
    arrows.push_back({frame(at) - rates.unit() * 5.5, rates.unit()});
    speeds.push_back(rates.length());
  }
  std::vector<double> ranked = speeds;
  std::ranges::sort(ranked);
  // Fast is dark, and stays so in grey.
  constexpr std::pair shades{0.85, 0.2};
  constexpr std::size_t levels = 12;
  std::array<std::vector<Heading>, levels> by_speed;
  for (std::size_t i = 0; i < arrows.size(); ++i) {
    const std::size_t rank = std::ranges::lower_bound(ranked, speeds[i] * (1 - 1e-9)) - ranked.begin();
    by_speed[rank * levels / ranked.size()].push_back(arrows[i]);
  }
  for (std::size_t level = 0; level < levels; ++level) {
    const double shade = std::lerp(shades.first, shades.second, (static_cast<double>(level) + 0.5) / levels);
    draw_arrows(sheet, by_speed[level], 11, {ramp(shade), 0.7}, 4);
  }
  if (!arrows.empty()) sheet.add_key("flow, from slow to fast", shades);
  for (const int centre : centres) {
    const Point rates = velocity(value_of_cell(frame, centre));
    const Point signs{std::copysign(1, rates.x), std::copysign(1, rates.y)};
    const Point corner = frame(value_of_cell(frame, centre)) - signs * 6;
    draw_arrows(sheet, {Heading{corner, {signs.x, 0}}}, 17, {ink::series[0], 1.8}, 7.5);
    draw_arrows(sheet, {Heading{corner, {0, signs.y}}}, 17, {ink::series[1], 1.8}, 7.5);
  }
}

}  // namespace rxn
