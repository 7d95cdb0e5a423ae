#pragma once

#include "runtime/analysis/portrait/plane.hpp"

namespace rxn {

/// Tells when an orbit of a flow in the plane has come so close to a cycle that further laps would draw nothing new.
class LapWatch {
 public:
  explicit LapWatch(const Frame& frame) : frame_(frame) {}
  /// Takes the orbit's points in order.
  bool has_closed(Point next);

 private:
  const Frame& frame_;
  std::pair<Point, Point> recent_{{NAN, NAN}, {NAN, NAN}};
  /// How far right the last lap went on the page, and how much that had changed.
  double furthest_ = NAN;
  double drift_ = NAN;
};

/// The flow in an exact plane, forwards or backwards in time, as a model of its own.
class PlanarFlow {
 public:
  PlanarFlow(const Plane& plane, int direction);

  /// Until the time is up, it is well out of the frame or at one of the stops, or it has taken a picture's worth of
  /// steps.
  [[nodiscard]] Polyline follow(Point start, double duration, const Frame& frame,
                                std::span<const Point> stops = {}) const;

 private:
  Kernel kernel_;
};

}  // namespace rxn
