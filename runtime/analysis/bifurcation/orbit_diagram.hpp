#pragma once

#include "runtime/analysis/bifurcation/bifurcation.hpp"

namespace rxn {

/// The maxima of one species in long runs, once the transient has passed.
struct OrbitDiagram {
  struct Peak {
    double value, height;
  };

  std::size_t species;
  std::vector<Peak> peaks{};
};

/// Empty unless some stretch has no stable cycle, and either no stable equilibrium or a doubling or torus at its edge.
/// Each run starts where that of the value before it ended.
OrbitDiagram trace_orbit_diagram(const Model& model, const Values& values, const Bifurcation& diagram,
                                 std::size_t species, const Effort& effort, const Progress& progress = {});

}  // namespace rxn
