#pragma once

#include <span>

#include "runtime/numerics/geometry/frame.hpp"

namespace rxn {

/// Points that cover a frame, row by row.
struct Grid {
  static constexpr std::size_t side = 121;

  explicit Grid(const Frame& frame);

  /// Of the function that has these values at the points, by marching squares. Cells where it is undefined are left
  /// out.
  [[nodiscard]] std::vector<Polyline> level_curves(std::span<const double> values, double level) const;

  /// In the frame's units.
  std::vector<Point> points;
};

}  // namespace rxn
