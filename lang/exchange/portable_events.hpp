#pragma once

#include <vector>

#include "lang/model/model.hpp"

namespace rxn {

/// Other simulators see a condition only at the ends of their steps, and so miss `when t == 1.3`. This gives events
/// with the same effect, which wait for the two sides of each such equation to cross.
std::vector<Event> without_equations(const Event& event);

}  // namespace rxn
