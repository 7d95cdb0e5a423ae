#pragma once

#include "lang/model/values.hpp"

namespace rxn {

/// Whether `as_single_events` would change the model.
bool has_lumped_events(const Model& model);

/// The model with each reaction as one kind of random event. The net flux of a reversible one is split into its two
/// directions, and a held species that is counted meets itself as the others do. Throws InputError for a net flux that
/// cannot be split.
Model as_single_events(Model model, const Values& values, double system_size);

}  // namespace rxn
