#pragma once

#include "lang/model/program.hpp"
#include "lang/model/values.hpp"

namespace rxn {

/// The likely fix for a model in which nothing changes.
std::string advise_on_empty(const Model& model);

/// An error for each parameter that has no value, with what was probably meant.
void report_missing_values(const Model& model, const Program& program, ErrorList& errors);

void warn_of_unused_values(Model& model, std::vector<Diagnostic>& warnings);

/// Warns of species that can never appear, and of fluxes that can drive an amount below zero.
/// The model's formulas must be written out.
void warn_of_dynamics(const Model& model, const Values& values, std::vector<Diagnostic>& warnings);

}  // namespace rxn
