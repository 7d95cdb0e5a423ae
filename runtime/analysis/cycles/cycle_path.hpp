#pragma once

#include "runtime/analysis/cycles/collocation.hpp"

namespace rxn {

/// A branch of cycles, followed by pseudo-arclength continuation.
class CyclePath {
 public:
  CyclePath(Collocation& collocation, SolvedLoop start) : here(std::move(start)), collocation_(collocation) {}

  /// The cycle this far along the tangent, on the present mesh.
  [[nodiscard]] std::optional<SolvedLoop> at(double distance) const;
  /// The cycle with this value, which lies between here and `next`.
  [[nodiscard]] std::optional<SolvedLoop> at_value(double value, const Loop& next) const;
  /// How far along the tangent a loop on the present mesh lies.
  [[nodiscard]] double distance_to(const Loop& other) const;
  /// The next cycle, by the longest step that converges and does not turn much. Nothing if no step does.
  std::optional<SolvedLoop> propose();
  /// Halves the step, and gives whether it is still worth taking.
  bool shorten();
  void accept(SolvedLoop next);
  /// Whether the steps have long been tiny, even on a finer mesh.
  [[nodiscard]] bool is_crawling() const;

  SolvedLoop here;
  /// In the units of LoopMetric.
  double step = 0.02;

 private:
  [[nodiscard]] LoopChange change_to(const Loop& other) const;

  Collocation& collocation_;
  double alignment_ = 1;
  /// Rises with each tiny step, and falls with each good one.
  int trouble_ = 0;
};

/// A small cycle beside a Hopf point, heading away from it. `point` is in the chart, and `share` is of its size.
std::optional<SolvedLoop> cycle_beside_hopf_point(Collocation& collocation, std::span<const double> point,
                                                  double parameter, double frequency, double share);

}  // namespace rxn
