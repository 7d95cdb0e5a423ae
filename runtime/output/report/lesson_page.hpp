#pragma once

#include "runtime/analysis/study/study.hpp"
#include "runtime/output/figure/figure.hpp"

namespace rxn {

/// One HTML file that needs no network and no script.
std::string lesson_page(const Study& study, const std::vector<Figure>& figures, Wording wording);

/// Such a file around any HTML, under the model's title.
std::string page_about(const Model& model, const std::string& subtitle, const std::string& body);

/// The style of the lesson's parts, with the pictures' dark colours.
std::string lesson_style();

}  // namespace rxn
