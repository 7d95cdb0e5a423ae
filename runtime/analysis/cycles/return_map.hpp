#pragma once

#include "runtime/analysis/cycles/cycle.hpp"
#include "runtime/analysis/cycles/phase_space.hpp"

namespace rxn {

struct RaySearch {
  /// Those that Newton's method confirmed.
  std::vector<FoundCycle> cycles{};
  std::size_t runs = 0;
  /// Places where a run all but closes, and no isolated cycle could be confirmed.
  std::size_t unconfirmed = 0;
  bool has_cut_runs = false;
};

/// In a plane every cycle goes round an equilibrium, and so crosses a ray from it. Runs from along the ray, forwards
/// or else backwards, show where the return to it changes from outwards to inwards. What is found is added as it comes,
/// so that it outlasts the budget. Only a thorough search finds a cycle very close to a saddle loop.
void search_along_ray(const PhaseSpace& space, const RestPoint& centre, bool is_thorough, RaySearch& result);

}  // namespace rxn
