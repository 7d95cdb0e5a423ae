#pragma once

#include "runtime/simulate/run.hpp"

namespace rxn {

/// What a trial run showed, and so why it is long enough.
enum class Behaviour : std::uint8_t { rests, settles, cycles, wanders, grows, ends_early, has_events };

struct ChosenEnd {
  double time;
  Behaviour behaviour;
};

/// A round end time that shows what the model does, from a trial run of bounded length.
ChosenEnd choose_end_time(const Kernel& kernel, std::span<const double> parameters, std::span<const double> start,
                          const Progress& progress = {});

/// The species that some rate depends on, or all if there are none: the ones whose course says what the model does.
std::vector<std::size_t> driving_species(const Kernel& kernel);

}  // namespace rxn
