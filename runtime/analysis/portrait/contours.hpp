#pragma once

#include "runtime/analysis/portrait/plane_view.hpp"

namespace rxn {

/// Level curves of a first integral.
struct Contours {
  struct LevelCurve {
    double level;
    Polyline curve;
  };

  PlaneView view;
  Expr integral;
  std::vector<LevelCurve> curves{};
};

/// Throws InputError unless a first integral is a function on the plane.
Contours trace_contours(const Kernel& kernel, const Study& study, const StudySettings& settings,
                        const PictureRequest& request);

}  // namespace rxn
