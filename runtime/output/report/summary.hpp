#pragma once

#include "runtime/analysis/study/study.hpp"
#include "runtime/output/report/prose.hpp"

namespace rxn::phrases {

/// Two or three plain sentences on what happens, and why.
std::string summary(const Study& study, const Prose& prose);

}  // namespace rxn::phrases
