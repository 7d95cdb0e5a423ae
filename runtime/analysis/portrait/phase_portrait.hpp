#pragma once

#include "runtime/analysis/portrait/basins.hpp"
#include "runtime/analysis/portrait/phase_line.hpp"
#include "runtime/analysis/portrait/plane_view.hpp"
#include "runtime/analysis/portrait/vector_field.hpp"

namespace rxn {

/// What an exact plane shows beyond the trajectories. Every curve is in the species' own units.
struct Flow {
  struct NullclineCurves {
    Nullcline branch;
    std::vector<Polyline> curves;
  };
  /// Part of a curve of equilibria.
  struct FamilyCurve {
    Polyline curve;
    bool attracts;
  };

  VectorField field{};
  /// Each runs forwards in time.
  std::vector<Polyline> separatrices{}, sample_orbits{}, pasts{};
  std::vector<NullclineCurves> nullclines{};
  std::vector<FamilyCurve> families{};
  /// Nothing if there was not enough budget to find them.
  std::optional<std::vector<Basin>> basins = std::vector<Basin>();
};

struct PhasePortrait {
  PlaneView view;
  /// With two axes, where the plane is exact.
  std::optional<Flow> flow{};
  /// With one axis.
  std::optional<PhaseLine> line{};
};

/// Throws InputError if the model has no such picture.
PhasePortrait phase_portrait(const Kernel& kernel, const Study& study, const StudySettings& settings,
                             const PictureRequest& request);

}  // namespace rxn
