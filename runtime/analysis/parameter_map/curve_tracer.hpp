#pragma once

#include "runtime/analysis/parameter_map/curve_system.hpp"

namespace rxn {

/// A special point on a line across the plane.
struct CurveSeed {
  SpecialPoint::Kind kind;
  Point values;
  /// In the reduced model's coordinates.
  std::vector<double> point;
  /// The parameter that varies along the line.
  std::size_t varied;
};

/// Follows each seed that is on no curve yet, and each Hopf curve that leaves a Bogdanov–Takens point, by
/// pseudo-arclength continuation. Adds the curves and their points of codimension two to the map.
void trace_curves(const ReducedModel& model, std::vector<CurveSeed> seeds, const Effort& effort, ParameterMap& map);

}  // namespace rxn
