#pragma once

#include "lang/model/values.hpp"

namespace rxn {

void warn_of_unused_values(Model& model, std::vector<Diagnostic>& warnings);

/// Warns of species that can never appear, and of fluxes that can drive an amount below zero.
/// The model's formulas must be written out.
void warn_of_dynamics(const Model& model, const Values& values, std::vector<Diagnostic>& warnings);

}  // namespace rxn
