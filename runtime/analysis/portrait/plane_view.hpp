#pragma once

#include "runtime/analysis/portrait/picture_request.hpp"
#include "runtime/analysis/portrait/plane.hpp"

namespace rxn {

/// In points.
constexpr Point plane_size{462, 370};

/// What every picture of a plane or a line shows: its window, the equilibria in it, and the model's own trajectories.
struct PlaneView {
  struct PlacedEquilibrium {
    Point at;
    Verdict verdict;
  };

  /// Without a window or anything in it.
  PlaneView(const Plane& plane, const PictureRequest& request);

  [[nodiscard]] const Quantity& species(std::size_t axis) const { return model->species[axes[axis]]; }
  /// Lists the equilibria, with each copy that whole turns of an angle put in the frame.
  void place_equilibria(const Plane& plane);
  void set_window(Interval across, Interval upward, bool is_logarithmic);

  SharedModel model;
  /// One species or two, and the turn of each that is an angle.
  std::vector<std::size_t> axes;
  std::array<double, 2> turns;
  /// Whether the axes' rates depend on the axes alone.
  bool is_exact;
  Layers layers;
  double scale;
  Frame frame{};
  std::vector<PlacedEquilibrium> equilibria{};
  std::vector<std::pair<Polyline, Stability>> cycles{};
  std::vector<Point> starts{};
  std::vector<BrokenCurve> trajectories{};
  /// Those of the pinned model.
  std::vector<Polyline> trajectories_before{};
  std::vector<Point> equilibria_before{};
  std::optional<RandomSample> random{};
  /// The data, at the times that have both species.
  Polyline measured{};
};

/// The species' own range, one turn of an angle, or else the extent with zero and a margin.
Interval axis_range(const Plane& plane, std::size_t axis, Interval extent, const PictureRequest& request,
                    bool is_logarithmic);
/// The plane's species among those of the pinned model; none unless it has them all.
std::vector<std::size_t> pinned_axes(const Plane& plane, const PictureRequest& request);

/// Runs from every start, and frames those trajectories with the equilibria. The plane has two axes.
PlaneView view_plane(const Kernel& kernel, const Plane& plane, const StudySettings& settings,
                     const PictureRequest& request);

}  // namespace rxn
