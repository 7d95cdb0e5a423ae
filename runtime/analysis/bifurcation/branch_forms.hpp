#pragma once

#include "runtime/analysis/bifurcation/bifurcation.hpp"
#include "runtime/analysis/bifurcation/one_parameter.hpp"

namespace rxn {

/// Tells a transcritical point from a pitchfork, and finds its criticality: by how the branches lie where all four arms
/// are there, and otherwise by the leading term along the critical eigenvector.
void classify_branch_point(const OneParameter& problem, SpecialPoint& point);

}  // namespace rxn
