#pragma once

#include "lang/model/shared_model.hpp"
#include "lang/model/values.hpp"

namespace rxn {

/// The reactions, equations and values as one formula for MathJax or KaTeX. Long lists are cut short, and say so.
/// `values` is null if a parameter has none.
std::string model_math(const SharedModel& model, const Values* values);

}  // namespace rxn
