#pragma once

#include <nlohmann/json_fwd.hpp>

#include "lang/support/diagnostic.hpp"

namespace rxn {

using Json = nlohmann::ordered_json;

/// Edits are given only for `source`, as the text that they count in. It may be null.
Json diagnostic_json(const Diagnostic& diagnostic, const Source* source, const Wording& wording);
Json diagnostics_json(const std::vector<Diagnostic>& diagnostics, const Source* source, const Wording& wording);

}  // namespace rxn
