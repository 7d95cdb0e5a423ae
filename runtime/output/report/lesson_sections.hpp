#pragma once

#include "runtime/analysis/study/study.hpp"

/// The parts of the lesson page, each as HTML without its heading, and empty where the model has nothing to say.
/// Whatever belongs to one reaction has its number in `data-reaction`.
namespace rxn::lesson {

std::string summary(const Study& study);
std::string solution(const Study& study);
/// The study must have kept its working.
std::string folded_working(const Study& study);
std::string reactions(const Study& study);
std::string rates(const Study& study);
std::string equations(const Study& study, Wording wording);
std::string jacobian(const Study& study);
std::string conserved(const Study& study);
std::string nullclines(const Study& study);
std::string equilibria(const Study& study, Wording wording);
std::string cycles(const Study& study, Wording wording);
std::string network(const Study& study);
std::string run(const Study& study, Wording wording);

}  // namespace rxn::lesson
