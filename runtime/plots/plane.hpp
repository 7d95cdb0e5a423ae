#pragma once

#include "runtime/figure/chart.hpp"
#include "runtime/plots/plane_function.hpp"
#include "runtime/plots/plots.hpp"
#include "runtime/plots/random_overlay.hpp"

namespace rxn {

/// A model seen through one or two of its species.
class Plane {
 public:
  /// Throws InputError if there are no species.
  Plane(const Study& source, std::vector<std::size_t> chosen);

  /// With the other species written in terms of the axes, as far as the laws allow.
  [[nodiscard]] Expr restricted(const Expr& expr) const;
  /// Whether it then depends on the axes alone.
  [[nodiscard]] bool is_closed(const Expr& expr) const;
  [[nodiscard]] PlaneFunction compiled(const Expr& expr) const;
  /// Whether no amount is negative at the point, those that the laws fix included. `slack` is for rounding.
  [[nodiscard]] bool allows(Point point, Point slack = {}) const;
  [[nodiscard]] std::vector<bool> allows_each(std::span<const Point> points) const;
  [[nodiscard]] Point position(const EquilibriumState& state) const;
  /// The same and each copy that whole turns of an angle put within the frame.
  [[nodiscard]] std::vector<Point> positions(const EquilibriumState& state, const Frame& frame) const;
  /// Cut where an angle passes the end of its turn, and brought back. An axis that spans more is left as it is.
  [[nodiscard]] Polyline within_one_turn(const Polyline& curve, const Frame& frame) const;
  [[nodiscard]] const Quantity& species(std::size_t axis) const { return study.model.species[axes[axis]]; }
  /// The species' own range, one turn of an angle, or else the extent with zero and a margin.
  [[nodiscard]] Axis axis(std::size_t which, Interval extent, const PlotOptions& options) const;
  /// Says whether the picture is exact or a projection, unless the model has no other species.
  void add_note(Sheet& sheet) const;

  const Study& study;
  std::vector<std::size_t> axes;
  /// Whether the axes' rates depend on the axes alone.
  bool is_exact = false;

 private:
  std::vector<Expr> species_;
  std::vector<PlaneFunction> amounts_;
  /// Of each axis; zero if it is no angle.
  std::array<double, 2> turns_{};
};

/// The model's own trajectories in a plane, and a chart that frames them with the equilibria.
class PlaneChart {
 public:
  PlaneChart(const Kernel& kernel, const Plane& plane, const StudySettings& settings, const PlotOptions& options);

  /// Draws a curve with arrowheads along it.
  void draw_orbit(const Polyline& orbit, Pen pen, double head_size);
  void draw_trajectories();
  /// Gives a sentence on each.
  std::string draw_equilibria();

  Sheet sheet;
  std::vector<Polyline> trajectories;

 private:
  void draw_random_runs(const RandomOverlay& overlay);

  const Plane& plane_;
  std::optional<RandomOverlay> random_;
  std::vector<Point> heads_;
};

Marker marker_for(const Verdict& verdict);

}  // namespace rxn
