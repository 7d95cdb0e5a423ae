#pragma once

#include <functional>

#include "runtime/numerics/geometry/frame.hpp"

namespace rxn {

/// A label at each point of a square grid over the unit square, row by row.
struct Raster {
  static constexpr int none = -1;

  explicit Raster(int points_per_side, int label = none)
      : side(points_per_side), labels(static_cast<std::size_t>(side) * side, label) {}
  /// Asks for the label of every `stride`th point, and of finer ones only between points that disagree. The stride is a
  /// power of two that divides the side less one. A small patch round one of the `marks` is not missed.
  static Raster refined(int side, int stride, const Polyline& marks, const std::function<int(Point)>& label_at);

  [[nodiscard]] int at(int column, int row) const {
    return column < 0 || row < 0 || column >= side || row >= side ? none : labels[row * side + column];
  }
  [[nodiscard]] Point place(int index) const {
    const auto [row, column] = std::div(index, side);
    return Point{static_cast<double>(column), static_cast<double>(row)} * (1.0 / (side - 1));
  }
  /// The points beside one, to its left and right and above and below.
  [[nodiscard]] std::vector<int> neighbours(int index) const;
  /// One outline to fill for all the points with the label. Its pieces and holes are joined by lines of no width.
  [[nodiscard]] Polyline outline(int label) const;
  /// For each point, how many steps it is from another label or the edge.
  [[nodiscard]] std::vector<int> depths() const;
  /// Gives each connected part of each label a number of its own, from 0. `none` stays.
  [[nodiscard]] Raster components() const;

  int side;
  std::vector<int> labels;
};

}  // namespace rxn
