#pragma once

#include "runtime/analysis/study/study.hpp"

namespace rxn::engine {

/// The lesson page, with every picture that the model has.
std::string lesson_with_pictures(const Kernel& kernel, const Study& study, const StudySettings& settings,
                                 const Wording& wording);

}  // namespace rxn::engine
