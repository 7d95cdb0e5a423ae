#pragma once

#include "runtime/analysis/bifurcation/bifurcation.hpp"

namespace rxn {

/// What long runs do where no stable cycle was found.
struct OrbitDiagram {
  struct Peak {
    double value, height;
  };
  std::vector<std::size_t> species;
  /// For each of those: its maxima, once the transient has passed.
  std::vector<std::vector<Peak>> peaks;
};

/// In the stretches that have no stable cycle, and have no stable equilibrium either or lie past a doubling.
/// Without `species`, for the first two that rates depend on.
OrbitDiagram trace_orbit_diagram(const Model& model, const Values& values, const Bifurcation& diagram,
                                 std::vector<std::size_t> species, const Effort& effort,
                                 const Progress& progress = {});

}  // namespace rxn
