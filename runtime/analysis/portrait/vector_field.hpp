#pragma once

#include "runtime/analysis/portrait/plane.hpp"

namespace rxn {

struct FieldSample {
  Point at, rates;
};

struct VectorField {
  /// The roomiest place in each region between the nullclines, where both rates keep their signs.
  std::vector<FieldSample> regions;
  /// On an even grid, away from those places and from negative amounts.
  std::vector<FieldSample> grid;
};

/// The regions' places keep clear of the `curves`.
VectorField sample_field(const Plane& plane, const Frame& frame, const std::vector<Polyline>& curves);

}  // namespace rxn
