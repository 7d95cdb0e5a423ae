#pragma once

#include "runtime/output/figure/chart.hpp"
#include "runtime/output/plots/plots.hpp"

namespace rxn {

/// The chart of a plane with two axes, and what every such picture draws in it.
class PlaneChart {
 public:
  PlaneChart(const PlaneView& view, const PlotOptions& options);

  /// Draws a curve with arrowheads along it.
  void draw_orbit(std::string name, const Polyline& orbit, Pen pen, double head_size);
  void draw_trajectories();
  /// Gives a sentence on each.
  std::string draw_equilibria();

  Sheet sheet;

 private:
  void draw_before();
  void draw_cycles(bool are_stable);
  void draw_random_runs(const RandomSample& sample);

  const PlaneView& view_;
  std::string before_label_;
  std::vector<Point> heads_;
};

constexpr Marker start_marker{.colour = ink::series[2], .radius = 2.6};

Axis axis_of(const Scale& scale, std::string label);
Marker marker_for(const Verdict& verdict);
/// Gives whether any is in the picture.
bool draw_starts(Sheet& sheet, const PlaneView& view);
/// Says whether the picture is exact or a projection, unless the model has no other species.
void add_plane_notes(Sheet& sheet, const PlaneView& view);

}  // namespace rxn
