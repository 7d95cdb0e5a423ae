#pragma once

#include "runtime/analysis/parameter_map/parameter_map.hpp"

/// What the text and the picture both call a region.
namespace rxn {

/// A to Z, and then numbers.
std::string region_letter(std::size_t index);
/// "a stable equilibrium without F, and a stable cycle". `name` gives a species' name.
std::string inhabitants_phrase(const ParameterMap::Inhabitants& inhabitants, std::size_t species_count,
                               const std::function<std::string(std::size_t)>& name);

}  // namespace rxn
