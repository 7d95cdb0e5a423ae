#include "runtime/engine/session/json_text.hpp"

#include <nlohmann/json.hpp>

namespace rxn::engine {

Json parse_request(std::string_view text) {
  return Json::parse(text, [](int depth, Json::parse_event_t, const Json&) {
    constexpr int deepest = 10;
    if (depth > deepest) throw InputError("the request is nested too deeply");
    return true;
  });
}

std::string json_text(const Json& json) { return json.dump(-1, ' ', false, Json::error_handler_t::replace); }

}  // namespace rxn::engine
