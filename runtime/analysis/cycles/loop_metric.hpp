#pragma once

#include "runtime/analysis/cycles/field.hpp"
#include "runtime/analysis/cycles/loop.hpp"

namespace rxn {

/// What counts as a large change where the loop itself is too small to say.
struct LoopScale {
  /// Of each coordinate, in plain values. Empty to go by the loop alone.
  std::vector<double> sizes{};
  double parameter = 1;
};

/// For each coordinate, what its errors are measured against: its swing, and no more than 1 for a logarithm.
std::vector<double> error_units(const Loop& loop, const Field& field);
/// Whether the loop can be cut into so many equal turns, as far as its angles and its forcing go.
bool can_have_parts(const Loop& loop, const Field& field, std::size_t parts);
/// For each interval, the share by which quadrature of J·f misses the change in f. The loop can be right where this is
/// large, as across a steep switch, but its multipliers cannot.
std::vector<double> slope_defects(const Loop& loop, Field& field);

/// Lengths and angles among the changes of one loop. Every interval counts alike, so a sharp front weighs as much as
/// the slow drift between fronts.
class LoopMetric {
 public:
  LoopMetric(const Loop& loop, const Field& field, const LoopScale& scale);

  [[nodiscard]] double dot(const LoopChange& a, const LoopChange& b) const;
  [[nodiscard]] double length(const LoopChange& change) const { return std::sqrt(dot(change, change)); }
  /// The same change of the curve, made as short as possible by sliding the mesh along it. A front that comes earlier
  /// then only shortens the intervals before it, so a step is not limited to the width of the front.
  void slide_mesh(LoopChange& change) const;

  /// The weights of the squares in `dot`.
  [[nodiscard]] double weight(std::size_t node, std::size_t coordinate) const {
    return gauss_weights[node] * weights_[coordinate];
  }
  double stretch_weight, parameter_weight;
  std::vector<double> units, velocities;

 private:
  const Loop& loop_;
  /// A forced loop must keep time with its forcing.
  bool is_pinned_;
  std::vector<double> weights_;
};

}  // namespace rxn
