#pragma once

#include "runtime/plots/plane.hpp"

namespace rxn {

/// The flow in an exact plane, forwards or backwards in time, as a model of its own.
class PlanarFlow {
 public:
  PlanarFlow(const Plane& plane, int direction);

  /// Until the time is up, it is well out of the frame, or it has taken a picture's worth of steps.
  [[nodiscard]] Polyline follow(Point start, double duration, const Frame& frame) const;

 private:
  Model model_;
  Kernel kernel_;
};

}  // namespace rxn
