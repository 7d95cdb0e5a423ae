#pragma once

#include "runtime/analysis/formulas/derivation.hpp"

namespace rxn {

/// The equations, with each term underbraced by its reaction, and the Jacobian. It needs only amsmath.
std::string derivation_latex(const Model& model, const Derivation& derivation);

}  // namespace rxn
