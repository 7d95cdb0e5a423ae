#pragma once

#include "runtime/numerics/simulate/forcing.hpp"

/// What the choice of an end time needs before any run is made. The choice itself is a part of the run's Fate.
namespace rxn {

/// The species that some rate or event depends on, or all if none of those can change: the ones whose course says what
/// the model does.
std::vector<std::size_t> driving_species(const Kernel& kernel);

/// The shortest and the longest time in which something changes by its own size, going by the start. Both follow the
/// unit of time, unless nothing in the model gives one.
Interval starting_time_scales(const Kernel& kernel, std::span<const double> parameters, std::span<const double> start,
                              const Forcing& forcing);

/// The next of 1, 1.5, 2, 3, 4, 5, 6 and 8, times a power of ten.
double round_end_time(double time);

}  // namespace rxn
