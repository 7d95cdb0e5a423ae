#pragma once

#include "runtime/analysis/study/study.hpp"

namespace rxn {

/// The equations, with each term underbraced by its reaction, the Jacobian, and the working, which a switch hides
/// unless it `is_unfolded`. It needs only amsmath. `study` may be null.
std::string derivation_latex(const Derivation& derivation, const Study* study, bool is_unfolded);

}  // namespace rxn
