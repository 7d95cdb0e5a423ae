#pragma once

#include <string>

#include "runtime/numerics/simulate/run.hpp"

namespace rxn {

/// What accuracy was given up, and from when. It is a clause, with no capital and no full stop.
std::string relaxed_tolerance_phrase(const RelaxedTolerance& relaxed);

}  // namespace rxn
