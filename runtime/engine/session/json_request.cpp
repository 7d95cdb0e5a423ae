#include "runtime/engine/session/json_request.hpp"

#include <fmt/format.h>
#include <map>
#include <nlohmann/json.hpp>

#include "runtime/engine/requests/capabilities.hpp"

namespace rxn::engine {
namespace {

std::string literal(const std::string& value) {
  const bool is_number = std::ranges::all_of(value, [](char byte) { return byte >= '0' && byte <= '9'; });
  return is_number ? value : '"' + value + '"';
}

std::optional<std::string> spell_in_json(const Control& control) {
  if (control.kind == Control::Kind::command) return control.name;
  if (control.kind == Control::Kind::format) return fmt::format(R"("format": "{}")", control.name);
  if (control.value.empty()) return fmt::format(R"("{}")", control.name);
  return fmt::format(R"("{}": {})", control.name, literal(control.value));
}

std::optional<std::string> spell_as_keyword(const Control& control) {
  if (control.kind == Control::Kind::command) return control.name + "()";
  if (control.kind == Control::Kind::format) return fmt::format(R"(format="{}")", control.name);
  if (control.value.empty()) return fmt::format("'{}'", control.name);
  const std::size_t sign = control.value.find('=');
  if (sign == std::string::npos) return fmt::format("{}={}", control.name, literal(control.value));
  return fmt::format(R"({}={{"{}": {}}})", control.name, control.value.substr(0, sign),
                     literal(control.value.substr(sign + 1)));
}

/// A word, a number, or a list of them with the separator between.
std::string value_text(const Json& value, char separator, const std::string& key) {
  if (value.is_string()) return value.get<std::string>();
  if (value.is_number()) return value.dump();
  if (!value.is_array())
    throw UsageError(fmt::format(R"("{}" needs text or a number, not {})", key, value.type_name()));
  std::string text;
  for (const Json& item : value)
    text += (text.empty() ? "" : std::string(1, separator)) + value_text(item, separator, key);
  return text;
}

void give(const Option& option, const Json& value) {
  const bool takes_many = option.kind == Option::Kind::repeated || option.kind == Option::Kind::operands;
  if (option.kind == Option::Kind::flag) {
    if (!value.is_boolean()) throw UsageError(fmt::format(R"("{}" needs true or false)", option.name));
    if (value.get<bool>()) option.take("");
  } else if (takes_many && value.is_object()) {
    for (const auto& [name, each] : value.items()) option.take(name + "=" + value_text(each, ':', option.name));
  } else if (takes_many && value.is_array()) {
    for (const Json& each : value) option.take(value_text(each, ',', option.name));
  } else {
    option.take(value_text(value, ',', option.name));
  }
}

bool has_key(const Json& json, const char* key) { return json.contains(key) && !json[key].is_null(); }

const Capability& named_capability(const Json& json) {
  std::vector<std::string> names;
  for (const Capability& each : capabilities()) names.emplace_back(each.name);
  const std::string name = has_key(json, "command") ? value_text(json["command"], ',', "command") : names.front();
  return capabilities()[chosen_among(names, name, R"("command")")];
}

/// A program gets data unless it asks for something else.
Format named_format(const Json& json, const Capability& capability) {
  std::vector<Format> formats;
  std::vector<std::string> names;
  for (const Capability::Offer& offer : capability.offers) formats.push_back(offer.format);
  if (formats.empty()) formats.push_back(Format::text);
  std::ranges::stable_partition(formats,
                                [](Format format) { return format == Format::json || format == Format::columns; });
  for (const Format format : formats) names.emplace_back(facts_of(format).name);
  if (!has_key(json, "format")) return formats.front();
  const std::string wanted = value_text(json["format"], ',', "format");
  if (!wanted.starts_with('.')) return formats[chosen_among(names, wanted, R"("format")")];
  std::vector<std::string> endings;
  for (const Format format : formats) {
    const auto& own = facts_of(format).endings;
    if (std::ranges::count(own, wanted) > 0) return format;
    if (!own.front().empty()) endings.emplace_back(own.front());
  }
  throw UsageError(fmt::format("'{}' does not write '{}' files", capability.name, wanted),
                   "it writes " + join_words(endings, "or"));
}

}  // namespace

Wording json_wording() { return {spell_in_json}; }

Wording named_wording(const Json& json) {
  if (!json.is_object() || !has_key(json, "wording")) return json_wording();
  const std::size_t choice =
      chosen_among({"json", "keywords", "none"}, text_in(json["wording"], R"("wording")"), R"("wording")");
  return std::array{json_wording(), Wording{spell_as_keyword}, Wording()}[choice];
}

std::string text_in(const Json& json, const std::string& what) {
  if (!json.is_string()) throw UsageError(fmt::format("{} must be text, not {}", what, json.type_name()));
  return json.get<std::string>();
}

FileLoader with_given_files(const Json& files, const std::filesystem::path& model, const FileLoader& otherwise) {
  if (!files.is_object()) throw UsageError(R"("files" must be an object, with each file's text under its name)");
  std::map<std::filesystem::path, std::string> given;
  for (const auto& [name, text] : files.items())
    given[(model.parent_path() / name).lexically_normal()] = text_in(text, fmt::format("the file '{}'", name));
  return [given = std::move(given), otherwise](const std::filesystem::path& path) {
    const auto found = given.find(path.lexically_normal());
    return found != given.end() ? found->second : otherwise(path);
  };
}

void give_options(const OptionList& options, const Json& json, std::string_view taker,
                  std::vector<std::string> own_keys) {
  for (const auto& [key, value] : json.items()) {
    if (std::ranges::count(own_keys, key) > 0) continue;
    const auto option = std::ranges::find(options.all(), key, &Option::name);
    if (option == options.all().end()) {
      std::vector<std::string> names;
      for (const Option& each : options.all()) names.push_back(each.name);
      own_keys.insert(own_keys.end(), names.begin(), names.end());
      throw UsageError(fmt::format(R"('{}' has no option "{}")", taker, key),
                       suggest_name(key, own_keys, "it takes " + join_words(names)));
    }
    if (!value.is_null()) give(*option, value);
  }
}

JsonRequest read_request(const Json& json) {
  if (!json.is_object()) throw UsageError("a request must be a JSON object");
  const Capability& capability = named_capability(json);
  JsonRequest read{capability.make(), named_format(json, capability)};
  OptionList options(named_wording(json));
  read.request->declare(options);
  give_options(options, json, capability.name, {"command", "format", "model", "wording"});
  return read;
}

}  // namespace rxn::engine
