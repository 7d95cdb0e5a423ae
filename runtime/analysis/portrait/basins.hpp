#pragma once

#include "runtime/analysis/portrait/plane.hpp"

namespace rxn {

/// The starts whose runs end at one attractor.
struct Basin {
  /// An area to fill, in the species' own units.
  Polyline outline;
  /// The equilibrium, or the rightmost point of a cycle with this period.
  Point at;
  std::optional<double> period;
};

/// By runs from a grid that is refined along the borders. Empty unless the plane holds the whole state and has more
/// than one attractor; nothing if the budget ends first.
std::optional<std::vector<Basin>> find_basins(const Plane& plane, const Frame& frame, const Effort& effort);

}  // namespace rxn
