#pragma once

#include "runtime/engine/live/scene.hpp"
#include "runtime/output/report/diagnostic_json.hpp"

namespace rxn::engine {

/// The parameters, and the species, that get a slider.
constexpr std::size_t most_controls = 80;

bool is_given(const Json& request, const char* key);
/// The page's types.d.ts describes it. Throws Json::exception or InputError.
ViewRequest read_view_request(const Json& request);

}  // namespace rxn::engine
