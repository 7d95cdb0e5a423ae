#pragma once

#include "runtime/analysis/bifurcation/sampler.hpp"

namespace rxn {

/// Gives each point that was located numerically the critical value that it stands for, and points that differ only by
/// rounding one value. Drops those at the range's ends, and those that the critical values rule out.
void move_onto_cuts(std::vector<SpecialPoint>& points, const CriticalValues& critical, Interval range);

/// The range's ends, the critical values and the points' values, in ascending order.
std::vector<double> cuts_of(const std::vector<SpecialPoint>& points, const CriticalValues& critical, Interval range);

/// The counts between each two cuts, from the censuses there. Where those disagree the stretch is cut again.
std::vector<Stretch> stretches_between(const std::vector<double>& cuts, Sampler& sampler);

/// Removes each cut at which no count changes and there is no special point.
void join_unchanged(std::vector<Stretch>& stretches, const std::vector<SpecialPoint>& points);

}  // namespace rxn
