#pragma once

#include "lang/model/boundary.hpp"
#include "runtime/numerics/kernel/kernel.hpp"

namespace rxn {

/// In a subsystem with more species than this, full relative accuracy for every one costs too much.
constexpr std::size_t small_subsystem = 50;

/// Which species must keep their relative accuracy however small they become. A species' plan depends on its own
/// subsystem alone.
struct FloorPlan {
  /// Those that multiply by themselves or in a cycle, at some values of the parameters, and those that feed them.
  std::vector<bool> can_grow_back{};
  /// Pure relative error control, with next to no floor: for those that cannot cross zero, and can grow back or lie
  /// in a small subsystem.
  std::vector<bool> has_relative_control{};
  /// Those with an outflow such as √x, under which a small level soon forgets its errors. Nothing is lost if one
  /// of them gets a floor after all.
  std::vector<bool> empties_in_finite_time{};
  /// Of those that can cross zero, the sets that can fade away together and grow back, as a damped swing that turns
  /// unstable does.
  std::vector<std::vector<std::size_t>> siphons{};
};

/// `boundaries` hold for all the values that the parameters take from `values` on.
FloorPlan plan_floors(const Kernel& kernel, std::span<const double> values, std::span<const double> start,
                      const std::vector<Boundary>& boundaries);

}  // namespace rxn
