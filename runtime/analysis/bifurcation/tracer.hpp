#pragma once

#include "runtime/analysis/bifurcation/continuation.hpp"
#include "runtime/analysis/bifurcation/sampler.hpp"

namespace rxn {

/// What counts as far along a branch.
struct DiagramScale {
  /// Of the parameter's range.
  double width;
  /// A middling size of each species, since a branch may run off to infinity within the range.
  std::vector<double> sizes;
  std::vector<Angle> angles;

  /// a − b, in units of each species' size there, and the short way round for an angle.
  [[nodiscard]] std::vector<double> offset(std::span<const double> a, std::span<const double> b) const;
};

struct Tracing {
  DiagramScale scale;
  std::vector<std::vector<BranchPoint>> branches{};
  /// As they were located, and without their passages. One place may have several.
  std::vector<SpecialPoint> points{};
  /// Where a branch passed a value whose census does not have it.
  std::vector<BranchPoint> unseeded{};
  bool lost_a_branch = false;
};

/// Follows branches until every equilibrium of every census is on one, and locates each place where an eigenvalue
/// crosses the imaginary axis or a branch ends.
Tracing trace_branches(const OneParameter& problem, Interval range, const Censuses& censuses,
                       const CriticalValues& critical, const Progress& progress);

}  // namespace rxn
