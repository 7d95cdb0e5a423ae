#pragma once

#include "runtime/analysis/portrait/vector_field.hpp"
#include "runtime/output/figure/chart.hpp"

namespace rxn {

/// Arrows of equal length, coloured by speed, and in each region a pair of arrows that gives the signs of the two
/// rates.
void draw_direction_field(Sheet& sheet, const VectorField& field);

}  // namespace rxn
