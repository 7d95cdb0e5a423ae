#pragma once

#include "runtime/analysis/bifurcation/bifurcation.hpp"
#include "runtime/analysis/cycles/collocation.hpp"

namespace rxn {

/// Tells where a branch of cycles that is being followed has come to its end.
class EndWatch {
 public:
  /// The diagram has its equilibria.
  EndWatch(const Bifurcation& diagram, const Collocation& collocation) : diagram_(diagram), collocation_(collocation) {}

  /// The longest step that does not shrink the cycle through a point.
  [[nodiscard]] double longest_step(const SolvedLoop& here) const;
  /// The branch's last sample, if `loop`, which its latest sample is of, is as near to an end as is worth going. Where
  /// it `is_stuck` anyway, less is asked.
  [[nodiscard]] std::optional<CycleSample> end_of(const CycleBranch& branch, const Loop& loop, bool is_stuck) const;

 private:
  [[nodiscard]] double swing(const Cycle& cycle) const;
  [[nodiscard]] std::optional<CycleSample> at_hopf_point(const CycleBranch& branch, bool is_stuck) const;
  [[nodiscard]] std::optional<CycleSample> at_saddle_node(const CycleBranch& branch, const Loop& loop,
                                                          double nearness) const;
  [[nodiscard]] std::optional<CycleSample> at_saddles(const CycleBranch& branch, const Loop& loop,
                                                      double stillness) const;
  [[nodiscard]] std::optional<CycleEvent> out_of_bounds(const CycleBranch& branch) const;
  /// The places where the cycle is slowest, in plain coordinates.
  [[nodiscard]] Matrix<double> slow_points(const Cycle& cycle, const Loop& loop) const;
  [[nodiscard]] double distance(const Cycle& cycle, std::span<const double> a, std::span<const double> b) const;

  const Bifurcation& diagram_;
  const Collocation& collocation_;
};

/// By Newton's method. A coordinate that is exactly zero and can stay so does.
std::optional<std::vector<double>> equilibrium_near(const ReducedModel& model, std::vector<double> point,
                                                    std::span<const double> parameters, std::span<const double> sizes);

}  // namespace rxn
