#pragma once

#include "runtime/analysis/cycles/loop_metric.hpp"

namespace rxn {

/// A loop that satisfies the equations, and the direction of its branch there.
struct SolvedLoop {
  Loop loop;
  /// Of unit length.
  LoopChange tangent;
  int iterations = 0;
};

/// The periodic boundary value problem by orthogonal collocation, with an integral phase condition. Each interval's
/// stages are condensed away, and the mesh points are eliminated by rotations, which stays accurate however unstable
/// the cycle is. Everything may throw OverBudget.
class Collocation {
 public:
  Collocation(Field& rates, LoopScale sizes, Budget& work) : field(rates), scale(std::move(sizes)), budget(work) {}

  /// So many iterations are for a rough guess, and its first steps may be damped.
  static constexpr int patient = 14;

  /// By Newton's method, moving only at right angles to `normal`, or else keeping the parameter.
  std::optional<SolvedLoop> solve(Loop guess, const LoopChange* normal, int most_iterations);
  /// At a fixed parameter and from a rough guess, on a mesh that is adapted until it meets the tolerance.
  std::optional<SolvedLoop> solve_adaptively(Loop guess, double tolerance);
  /// Adapts the mesh if it falls short of the tolerance or is wasteful, and gives whether it did.
  bool adapt(SolvedLoop& solved, double tolerance) const;
  /// Where two branches cross: the direction of the other one, by inverse iteration.
  std::optional<LoopChange> crossing_direction(const Loop& loop, const LoopChange* normal);
  [[nodiscard]] LoopMetric metric(const Loop& loop) const { return {loop, field, scale}; }

  Field& field;
  LoopScale scale;
  Budget& budget;

 private:
  void condense(const Loop& loop, const LoopMetric& metric, const LoopChange* normal, double noise);
  void condense_interval(const Loop& loop, std::size_t interval, const std::vector<double>& units);
  void eliminate(std::size_t intervals);
  [[nodiscard]] LoopChange back_substitute(const Loop& loop, const LoopMetric& metric, std::size_t side) const;

  /// Each interval's stages, and then the point at its end, in terms of the point at its start, the logarithm of the
  /// period, the parameter and 1.
  std::vector<double> stages_, ends_;
  /// The phase condition and the normal: on each mesh point, and then on those last three.
  std::array<std::vector<double>, 2> borders_;
  /// The rows that give each mesh point from the next and the first, and the last system.
  std::vector<double> pivots_, last_;
  std::vector<double> work_;
};

}  // namespace rxn
