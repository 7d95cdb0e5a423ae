#pragma once

#include "runtime/engine/live/scene.hpp"
#include "runtime/output/report/diagnostic_json.hpp"

/// The engine's values as the page's JSON; the page's types.d.ts is the other side.
namespace rxn::engine {

/// With the pictures of one `tab`.
Json view_json(const Scene& scene, const std::vector<Diagnostic>& warnings, const std::string& tab);
/// A diagnostic that is not in the editor's own text has no place there. `source` may be null.
Json editor_marks(const std::vector<Diagnostic>& diagnostics, const Source* source);

}  // namespace rxn::engine
