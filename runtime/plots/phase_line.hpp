#pragma once

#include "runtime/plots/plane.hpp"

namespace rxn {

/// The rate of one species against its amount, with the equilibria and the direction of motion on the axis.
Figure phase_line(const Plane& plane, PlotOptions options);

}  // namespace rxn
