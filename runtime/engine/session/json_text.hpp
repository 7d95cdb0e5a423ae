#pragma once

#include "runtime/output/report/diagnostic_json.hpp"

namespace rxn::engine {

/// Throws Json::exception, or InputError for one that is nested too deeply.
Json parse_request(std::string_view text);
/// On one line. Bytes that are not UTF-8 are replaced.
std::string json_text(const Json& json);

}  // namespace rxn::engine
