#pragma once

#include "runtime/analysis/cycles/section.hpp"
#include "runtime/analysis/portrait/picture_request.hpp"

namespace rxn {

/// Where a long run passes a Poincaré section.
struct SectionView {
  SharedModel model;
  PoincareSection section;
  /// One species or two.
  std::vector<std::size_t> axes;
  /// For each axis, its value at each pass after the transient. An angle is within one turn.
  Matrix<double> passes{};
  Interval times{};
  bool is_logarithmic = false;
  RunResult result{};
};

/// Without a section in the request, a forced model is sampled once in each period, and any other where the species
/// with the steadiest rhythm rises through its mean. Throws InputError if the run hardly passes.
SectionView view_section(const Kernel& kernel, const Study& study, const StudySettings& settings,
                         const PictureRequest& request);

}  // namespace rxn
