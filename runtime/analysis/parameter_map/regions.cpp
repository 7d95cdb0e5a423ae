#include "runtime/analysis/parameter_map/regions.hpp"

#include "runtime/numerics/geometry/raster.hpp"

namespace rxn {
namespace {

constexpr int map_side = 201;

class RegionFinder {
 public:
  RegionFinder(ParameterMap& map, const Survey& survey, std::size_t most_points, const Progress& progress)
      : map_(map),
        survey_(survey),
        most_points_(most_points),
        progress_(progress),
        parts_(open_parts()),
        clearances_(parts_.depths()),
        kinds_(map_side),
        nearest_(kinds_.labels.size(), -1),
        is_tried_(kinds_.labels.size()) {}

  void run() {
    std::map<int, int> roomiest;
    for (int index = 0; index < map_side * map_side; ++index) {
      int& best = roomiest.emplace(parts_.labels[index], index).first->second;
      if (clearances_[index] > clearances_[best]) best = index;
    }
    roomiest.erase(Raster::none);
    std::vector<int> middles;
    for (const auto& [part, index] : roomiest) middles.push_back(index);
    std::ranges::stable_sort(middles, std::greater(), [&](int index) { return clearances_[index]; });
    middles.resize(std::min(middles.size(), most_points_ / 4));
    std::ranges::for_each(middles, [&](int index) { try_point(index); });
    constexpr int stride = 24;
    for (int row = 4; row < map_side; row += stride) {
      for (int column = 4; column < map_side; column += stride) try_point(row * map_side + column);
    }
    // Each round halves the doubt about where such a border runs.
    for (const int spacing : {10, 7, 5, 3, 2, 2}) {
      for (const int index : doubtful_points(spacing)) try_point(index);
    }
    gather();
  }

 private:
  [[nodiscard]] Point values_at(Point share) const {
    return {std::lerp(map_.ranges[0].low, map_.ranges[0].high, share.x),
            std::lerp(map_.ranges[1].low, map_.ranges[1].high, share.y)};
  }

  [[nodiscard]] Raster open_parts() const {
    Raster open(map_side, 0);
    const auto cell = [&](Point values) {
      return Point{(values.x - map_.ranges[0].low) / map_.ranges[0].width(),
                   (values.y - map_.ranges[1].low) / map_.ranges[1].width()} *
             (map_side - 1);
    };
    for (const ParameterMap::Curve& curve : map_.curves) {
      for (std::size_t k = 1; k < curve.values.size(); ++k) {
        const Point from = cell(curve.values[k - 1]), chord = cell(curve.values[k]) - from;
        const int steps = 1 + static_cast<int>(3 * chord.length());
        for (int step = 0; step <= steps; ++step) {
          const Point at = from + chord * (static_cast<double>(step) / steps);
          open.labels[std::lround(at.y) * map_side + std::lround(at.x)] = Raster::none;
        }
      }
    }
    return open.components();
  }

  [[nodiscard]] double distance(int a, int b) const {
    return (kinds_.place(a) - kinds_.place(b)).length() * (map_side - 1);
  }

  void try_point(int index) {
    if (parts_.labels[index] == Raster::none || is_tried_[index] || map_.points_tried >= most_points_) return;
    if (progress_) progress_(0.5 + 0.5 * static_cast<double>(map_.points_tried) / static_cast<double>(most_points_));
    is_tried_[index] = true;
    // Off the round values and the diagonal, where models tend to be degenerate.
    const Point share = kinds_.place(index);
    const Point values = values_at({std::lerp(2.3e-4, 1 - 1.9e-4, share.x), std::lerp(1.3e-4, 1 - 3.1e-4, share.y)});
    const auto found = survey_(values);
    if (!found) return;
    ++map_.points_tried;
    auto region = std::ranges::find(map_.regions, *found, &ParameterMap::Region::inhabitants);
    if (region == map_.regions.end()) region = map_.regions.insert(region, {.inhabitants = *found, .example = values});
    const auto take = [&](int each) {
      nearest_[each] = index;
      kinds_.labels[each] = static_cast<int>(region - map_.regions.begin());
    };
    take(index);
    for (std::vector<int> waiting{index}; !waiting.empty();) {
      const int from = waiting.back();
      waiting.pop_back();
      for (const int next : kinds_.neighbours(from)) {
        if (parts_.labels[next] == Raster::none ||
            (nearest_[next] >= 0 && distance(next, nearest_[next]) <= distance(next, index)))
          continue;
        take(next);
        waiting.push_back(next);
      }
    }
  }

  /// Those far from any point that was tried, where two kinds touch with no curve between. Beside a curve they count
  /// too, as what is born at one may last for only a narrow strip.
  [[nodiscard]] std::vector<int> doubtful_points(int spacing) const {
    std::vector<int> found;
    for (int index = 0; index < map_side * map_side; ++index) {
      if (nearest_[index] < 0) continue;
      const auto differs = [&](int next) { return nearest_[next] >= 0 && kinds_.labels[next] != kinds_.labels[index]; };
      const auto is_wall = [&](int next) { return parts_.labels[next] == Raster::none; };
      const std::vector<int> beside = kinds_.neighbours(index);
      const bool is_border = std::ranges::any_of(beside, differs);
      constexpr int along_curves = 10;
      if (!is_border && !(spacing == along_curves && std::ranges::any_of(beside, is_wall))) continue;
      const double room = is_border ? spacing : 2 * along_curves;
      const auto is_near = [&](int other) {
        return parts_.labels[other] == parts_.labels[index] && distance(index, other) < 2 * room;
      };
      if (distance(index, nearest_[index]) >= spacing / 2.0 && std::ranges::none_of(found, is_near))
        found.push_back(index);
    }
    return found;
  }

  void gather() {
    // The curves' own cells go to a neighbour, so that no white line is left.
    const Raster before = kinds_;
    for (int index = 0; index < map_side * map_side; ++index) {
      for (const int next : parts_.labels[index] == Raster::none ? kinds_.neighbours(index) : std::vector<int>()) {
        if (before.labels[next] != Raster::none) kinds_.labels[index] = before.labels[next];
      }
    }
    const Raster pieces = kinds_.components();
    const std::vector<int> depths = pieces.depths();
    std::map<int, int> deepest;
    for (int index = 0; index < map_side * map_side; ++index) {
      if (kinds_.labels[index] == Raster::none) continue;
      map_.regions[kinds_.labels[index]].share += 1.0 / (map_side * map_side);
      int& best = deepest.emplace(pieces.labels[index], index).first->second;
      if (std::pair(depths[index], clearances_[index]) > std::pair(depths[best], clearances_[best])) best = index;
    }
    std::vector<int> middles;
    for (const auto& [piece, index] : deepest) middles.push_back(index);
    std::ranges::stable_sort(middles, std::greater(), [&](int index) { return depths[index]; });
    for (const int index : middles) {
      constexpr int room_for_a_label = 4;
      Polyline& own = map_.regions[kinds_.labels[index]].middles;
      if (own.empty() || depths[index] >= room_for_a_label) own.push_back(values_at(kinds_.place(index)));
    }
    for (std::size_t k = 0; k < map_.regions.size(); ++k) {
      for (const Point share : kinds_.outline(static_cast<int>(k))) map_.regions[k].outline.push_back(values_at(share));
    }
    std::ranges::stable_sort(map_.regions, std::greater(), &ParameterMap::Region::share);
  }

  ParameterMap& map_;
  const Survey& survey_;
  std::size_t most_points_;
  const Progress& progress_;
  /// What the curves cut the plane into, and how far each point is from a curve.
  Raster parts_;
  std::vector<int> clearances_;
  /// Each point's region, by that of the nearest one that was tried.
  Raster kinds_;
  std::vector<int> nearest_;
  std::vector<bool> is_tried_;
};

}  // namespace

void add_regions(ParameterMap& map, const Survey& survey, std::size_t most_points, const Progress& progress) {
  RegionFinder(map, survey, most_points, progress).run();
}

}  // namespace rxn
