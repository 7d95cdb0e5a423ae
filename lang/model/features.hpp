#pragma once

#include <initializer_list>
#include <string_view>

#include "lang/model/model.hpp"

namespace rxn {

/// What takes a model beyond ordinary differential equations with prompt events.
enum class Feature : std::uint8_t { delays, delayed_rates, implicit_parts, waits, priorities };

/// Throws InputError at the first of these that the model has, to say that `work`, such as "a fit", cannot be done.
void refuse_features(const Model& model, std::string_view work, std::initializer_list<Feature> features);

/// For work that writes a model anew.
inline void refuse_all_features(const Model& model, std::string_view work) {
  refuse_features(model, work, {Feature::delays, Feature::implicit_parts, Feature::waits, Feature::priorities});
}

}  // namespace rxn
