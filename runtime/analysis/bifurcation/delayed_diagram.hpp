#pragma once

#include "runtime/analysis/bifurcation/bifurcation.hpp"

namespace rxn {

/// The branches, folds and branch points are those of the model without its delays. Stability and Hopf points come
/// from the characteristic roots at samples along them. No cycles are followed. Throws InputError.
Bifurcation follow_with_delays(const Model& model, const Values& values, const Expr& parameter, Interval range,
                               const Effort& effort, const Progress& progress);

}  // namespace rxn
