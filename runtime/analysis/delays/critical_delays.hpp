#pragma once

#include "runtime/analysis/delays/characteristic_roots.hpp"

namespace rxn {

/// The lengths of one delay at which an equilibrium is stable, with all else as it is.
struct StableDelays {
  Expr lag;
  /// In order. One that does not start at zero, or that has an end, meets a Hopf point there.
  std::vector<Interval> ranges{};
  /// Of the swings that grow past the end of the first range.
  double period = 0;
};

/// By the frequency sweep: a root is at iω for some length of the lag just where the loop through that lag has a gain
/// of 1, and the gain's slope says which way the root crosses. Nothing if that is at odds with the verdict at the
/// present length.
std::optional<StableDelays> stable_delays(const LinearDelaySystem& system, std::size_t term, Stability present,
                                          double effort);

}  // namespace rxn
