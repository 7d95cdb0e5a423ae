#pragma once

#include "runtime/analysis/bifurcation/tracer.hpp"

namespace rxn {

/// The special points, each with the branches that pass through it. What those say is checked against the counts on the
/// two sides, which were found apart from them. Where the two disagree, the stretch's start is marked as unexplained,
/// and only the crossings are kept, without their passages.
std::vector<SpecialPoint> explain_cuts(const Tracing& tracing, std::vector<Stretch>& stretches);

}  // namespace rxn
