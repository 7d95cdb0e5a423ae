#include "runtime/engine/session/reply.hpp"

#include <nlohmann/json.hpp>

#include "runtime/engine/session/json_text.hpp"

namespace rxn::engine {
namespace {

Json message_json(const Diagnostic& message, const Source* source, const Wording& wording) {
  static constexpr auto kinds = std::to_array<std::string_view>({"option", "format", "command"});
  Json json = diagnostic_json(message, source, wording);
  json["controls"] = Json::array();
  for (const Control& control : message.advice.controls) {
    json["controls"].push_back({{"kind", kinds[static_cast<std::size_t>(control.kind)]},
                                {"name", control.name},
                                {"value", control.value.empty() ? Json() : Json(control.value)}});
  }
  json["text"] = render(message, {.wording = wording});
  return json;
}

/// Adds a key to the text of an object, with a value that is JSON text already.
std::string with_key(std::string object, std::string_view key, std::string_view value) {
  object.pop_back();
  return std::move(object.append(",\"").append(key).append("\":").append(value).append("}"));
}

}  // namespace

std::string Reply::summary() const {
  Json json{{"status", static_cast<int>(status)},
            {"format", format ? Json(facts_of(*format).name) : Json()},
            {"messages", Json::array()},
            {"columns", names}};
  for (const Diagnostic& message : messages) json["messages"].push_back(message_json(message, source.get(), wording));
  return with_key(json_text(json), "caption", caption.empty() ? "null" : caption);
}

std::string Reply::summary_and_result() const {
  if (!format) return with_key(summary(), "result", "null");
  if (format == Format::json || format == Format::data) return with_key(summary(), "result", bytes);
  return with_key(summary(), "result", json_text(format == Format::columns ? Json(columns) : Json(bytes)));
}

}  // namespace rxn::engine
