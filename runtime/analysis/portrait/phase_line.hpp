#pragma once

#include "runtime/analysis/portrait/plane_view.hpp"

namespace rxn {

/// The rate of one species against its amount.
struct PhaseLine {
  /// The parts where no amount is negative.
  std::vector<Polyline> graph{};
  /// The same parts of the axis.
  std::vector<Polyline> axis{};
  /// The rate at a few places between each equilibrium and the next, which tells the direction of motion.
  std::vector<Point> motion{};
  /// The graph of the pinned model.
  std::vector<Polyline> graph_before{};
};

/// Also gives the view its frame and equilibria. Throws InputError unless the line is exact.
PhaseLine trace_phase_line(const Plane& plane, const PictureRequest& request, PlaneView& view);

}  // namespace rxn
