#pragma once

#include "runtime/analysis/dynamics.hpp"

namespace rxn {

/// States at which Newton's method came to rest, each once: from the `hints`, and from many starts spread over
/// orders of magnitude and over the faces where some amounts are zero. The starts are the same every time.
std::vector<std::vector<double>> search_equilibria(const Dynamics& dynamics,
                                                   const std::vector<std::vector<double>>& hints, const Effort& effort);

}  // namespace rxn
