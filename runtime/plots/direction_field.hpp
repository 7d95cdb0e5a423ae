#pragma once

#include "runtime/plots/plane.hpp"

namespace rxn {

/// Arrows of equal length, coloured by speed, and in each region between the nullclines a pair of arrows that gives
/// the signs of the two rates. The pairs keep clear of the `curves`.
void draw_direction_field(Sheet& sheet, const Plane& plane, const std::vector<Polyline>& curves);

}  // namespace rxn
