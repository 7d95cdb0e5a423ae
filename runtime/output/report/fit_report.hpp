#pragma once

#include "runtime/analysis/fit/fit.hpp"
#include "runtime/output/figure/figure.hpp"
#include "runtime/output/report/text_page.hpp"

namespace rxn {

std::string fit_text(const Fit& fit, const TerminalStyle& style);
/// docs/json.md describes every key.
std::string fit_json(const Fit& fit, const Wording& wording);
/// One HTML file that needs no network and no script.
std::string fit_page(const Fit& fit, const Figure& picture, const Wording& wording);

}  // namespace rxn
