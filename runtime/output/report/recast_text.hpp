#pragma once

#include "runtime/analysis/recast/reduction_check.hpp"
#include "runtime/analysis/recast/scaling.hpp"

/// `.rxn` text that opens with a comment on how the model was made.
namespace rxn {

std::string scaling_text(const Scaling& scaling);
std::string reduction_text(const Reduction& reduction, const ReductionCheck& check);

}  // namespace rxn
