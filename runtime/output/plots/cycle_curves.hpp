#pragma once

#include "runtime/analysis/bifurcation/bifurcation.hpp"
#include "runtime/output/figure/chart.hpp"

/// The cycles' part of a bifurcation diagram.
namespace rxn {

/// The range of a species over the cycles, without a branch's flight to infinity.
Interval range_of_cycles(const CycleDiagram& cycles, std::size_t species, Interval range);
/// The least and the greatest value of the species on each branch.
void draw_cycle_ranges(Sheet& sheet, const CycleDiagram& cycles, std::size_t species);
/// Adds a chart of the period.
void draw_periods(Sheet& sheet, const Bifurcation& diagram, const std::string& parameter);
/// Marks the points at the height that is given for each, and gives a sentence on each.
std::string mark_cycle_points(Sheet& sheet, const Bifurcation& diagram,
                              const std::function<double(const CyclePoint&)>& height, bool with_labels);

}  // namespace rxn
