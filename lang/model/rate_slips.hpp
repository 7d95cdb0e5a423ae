#pragma once

#include "lang/model/program.hpp"

/// Slips in what a rate means. The model must be whole, with no circle in its definitions.
namespace rxn {

/// Warns of `growth = r*N`, which is worked out once, where `:=` was likely meant. A value that only records the
/// start, or that the dynamics keep constant, is no slip.
void warn_of_frozen_values(const Model& model, const Program& program, std::vector<Diagnostic>& warnings);

/// Warns of `A -k*A-> B`, where mass action multiplies by the reactants a second time.
void warn_of_whole_fluxes(const Model& model, const Program& program, std::vector<Diagnostic>& warnings);

}  // namespace rxn
