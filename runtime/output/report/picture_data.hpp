#pragma once

#include "runtime/output/figure/figure.hpp"

namespace rxn {

/// What a figure's charts show, as JSON for another program to draw. docs/json.md describes every key.
std::string picture_data(const Figure& figure);

}  // namespace rxn
