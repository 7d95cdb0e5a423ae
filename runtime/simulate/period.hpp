#pragma once

#include "runtime/simulate/trajectory.hpp"

namespace rxn {

/// Where a column passes a level going up: between `sample` and the next.
struct Crossing {
  std::size_t sample;
  double time;
};

/// The crossings of the middle of the column's range over the samples from `range_from` on, among the dense samples.
/// None if the column hardly moves there.
std::vector<Crossing> upward_crossings(const Trajectory& trajectory, std::size_t column, std::size_t range_from);

/// The shortest time after which the end of the trajectory repeats in all of `columns`, to within 2e-5 of each
/// one's swing or what the run's relative tolerance allows.
std::optional<double> measure_period(const Trajectory& trajectory, const std::vector<std::size_t>& columns,
                                     const Tolerances& tolerances = {});

}  // namespace rxn
