#include "runtime/output/report/diagnostic_json.hpp"

#include <nlohmann/json.hpp>

#include "lang/support/codes.hpp"
#include "lang/support/unicode.hpp"

namespace rxn {
namespace {

Json position_json(const Source& source, std::size_t offset) {
  const std::size_t line = source.line_at(offset);
  const std::string_view before =
      std::string_view(source.text()).substr(source.line_start(line), offset - source.line_start(line));
  return {{"line", line}, {"column", 1 + code_points(before).size()}};
}

Json fix_json(const Diagnostic& diagnostic, const Source* source) {
  Json fix;
  if (source == nullptr || diagnostic.fix.empty() || diagnostic.place.file != source->name()) return fix;
  fix["sure"] = diagnostic.certainty == Certainty::sure;
  for (const Edit& edit : diagnostic.fix)
    fix["edits"].push_back(
        {{"from", position_json(*source, edit.begin)}, {"to", position_json(*source, edit.end)}, {"text", edit.text}});
  return fix;
}

}  // namespace

Json diagnostic_json(const Diagnostic& diagnostic, const Source* source, const Wording& wording) {
  static constexpr auto severities = std::to_array<std::string_view>({"error", "warning", "note"});
  const Place& place = diagnostic.place;
  const auto if_placed = [&](const Json& value) { return place.line == 0 ? Json() : value; };
  return {{"severity", severities[static_cast<std::size_t>(diagnostic.severity)]},
          {"code", code_name(diagnostic.code)},
          {"file", if_placed(place.file)},
          {"line", if_placed(place.line)},
          {"column", if_placed(place.column)},
          {"message", diagnostic.message},
          {"help", help_of(diagnostic, wording)},
          {"fix", fix_json(diagnostic, source)},
          {"notes", diagnostics_json(diagnostic.notes, nullptr, wording)}};
}

Json diagnostics_json(const std::vector<Diagnostic>& diagnostics, const Source* source, const Wording& wording) {
  Json list = Json::array();
  for (const Diagnostic& each : diagnostics) list.push_back(diagnostic_json(each, source, wording));
  return list;
}

}  // namespace rxn
