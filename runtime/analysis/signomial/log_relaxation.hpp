#pragma once

#include "runtime/analysis/signomial/propagation.hpp"

namespace rxn::signomial {

/// Narrows a region by all the equations at once. In the logarithms of the atoms a product is linear, and a sum of
/// terms of one sign is nearly so, even over many orders of magnitude. Near a simple root this is an interval Newton
/// step. Towards zero and infinity it takes cases by which term of a sum is largest, as tropical geometry does. False
/// if the region has no root.
bool narrow_in_logarithms(const System& system, const std::vector<Sum>& derived, Region& region, int most_cases,
                          Budget& budget);

}  // namespace rxn::signomial
