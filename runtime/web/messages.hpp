#pragma once

#include <nlohmann/json.hpp>

#include "runtime/web/scene.hpp"

/// Between the page's JSON and the program's values; page/types.d.ts is the other side.
namespace rxn::web {

using Json = nlohmann::ordered_json;

/// Throws Json::exception or InputError.
Wishes read_wishes(const Json& request);
Json describe(const Scene& scene, bool wants_bifurcation);
/// A diagnostic that is not in the file called `own_name` has no place in the editor.
Json describe(const std::vector<Diagnostic>& diagnostics, const std::string& own_name);

}  // namespace rxn::web
