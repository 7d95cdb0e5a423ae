#pragma once

#include "runtime/analysis/study.hpp"

namespace rxn {

/// One HTML file that needs no network and no script.
std::string lesson_page(const Kernel& kernel, const Study& study, const StudySettings& settings);

/// The style of the lesson's parts, with the pictures' dark colours.
std::string lesson_style();

}  // namespace rxn
