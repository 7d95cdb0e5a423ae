#pragma once

#include "runtime/analysis/bifurcation/bifurcation.hpp"
#include "runtime/analysis/cycles/phase_space.hpp"

namespace rxn {

/// Whether it is proved that no cycle is isolated at this value of the parameter.
using RulesOutCycles = std::function<bool(double value)>;

/// Follows the cycles that are born at the diagram's Hopf points, those that a search finds at sample values, and those
/// that branch off from either. The model's one free parameter is the diagram's, which has its equilibria already.
CycleDiagram sweep_cycles(const ReducedModel& model, const Bifurcation& diagram, const RulesOutCycles& rules_out,
                          const Effort& effort, const Progress& progress);

/// With the equilibria of the diagram's branches.
PhaseSpace phase_space_at(const ReducedModel& model, const Bifurcation& diagram, double value, Budget& budget);

}  // namespace rxn
