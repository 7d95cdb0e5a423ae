#pragma once

#include "lang/model/values.hpp"
#include "lang/symbolic/interval.hpp"

namespace rxn::engine {

/// The quantity's own range. Without one, from zero to a round number well past its value; and as far below zero, if it
/// may have either sign.
Interval slider_range(const Model& model, const Quantity& quantity, const Values& values);

}  // namespace rxn::engine
