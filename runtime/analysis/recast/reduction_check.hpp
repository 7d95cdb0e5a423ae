#pragma once

#include "runtime/analysis/recast/reduction.hpp"
#include "runtime/numerics/simulate/run.hpp"

namespace rxn {

/// How a reduced model's run compares with the full one's. All of it is observed at evenly spaced times.
struct ReductionCheck {
  /// As far as both runs got.
  double time = 0;
  /// For each slow species, its largest error as a share of its greatest size.
  std::vector<std::pair<Expr, double>> errors{};
  /// The least rate at which the fast species relax, and the least ratio of that to the slow ones' greatest rate.
  double relaxation = Interval::infinity, separation = Interval::infinity;
  /// The first time at which the quasi-steady state no longer attracts, if there is one.
  std::optional<double> fails_at{};
  std::optional<double> small_parameter{};

  [[nodiscard]] double worst_error() const;
  /// Whether the difference would show plainly in a picture, or the method does not apply all the way.
  [[nodiscard]] bool is_poor() const;
};

ReductionCheck check_reduction(const Reduction& reduction, const Kernel& full, const Values& values,
                               const RunSettings& settings);

}  // namespace rxn
