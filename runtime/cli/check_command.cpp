#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "lang/exchange/mending.hpp"
#include "lang/exchange/read_model.hpp"
#include "lang/syntax/codes.hpp"
#include "lang/syntax/unicode.hpp"
#include "runtime/cli/commands.hpp"
#include "runtime/cli/endings.hpp"
#include "runtime/cli/loading.hpp"
#include "runtime/cli/model_files.hpp"

namespace rxn::cli {
namespace {

using CheckJson = nlohmann::ordered_json;

constexpr int check_format_version = 1;

CheckJson position_json(const Source& source, std::size_t offset) {
  const std::size_t line = source.line_at(offset);
  const std::string_view before =
      std::string_view(source.text()).substr(source.line_start(line), offset - source.line_start(line));
  return {{"line", line}, {"column", 1 + code_points(before).size()}};
}

/// Edits are given only for `source`, as the text that they count in.
CheckJson diagnostics_json(const std::vector<Diagnostic>& diagnostics, const Source* source) {
  static constexpr auto severities = std::to_array<std::string_view>({"error", "warning", "note"});
  CheckJson list = CheckJson::array();
  for (const Diagnostic& each : diagnostics) {
    const Place& place = each.place;
    const auto if_placed = [&](const CheckJson& value) { return place.line == 0 ? CheckJson() : value; };
    CheckJson fix;
    if (source != nullptr && !each.fix.empty() && place.file == source->name()) {
      fix["sure"] = each.certainty == Certainty::sure;
      for (const Edit& edit : each.fix)
        fix["edits"].push_back({{"from", position_json(*source, edit.begin)},
                                {"to", position_json(*source, edit.end)},
                                {"text", edit.text}});
    }
    list.push_back({{"severity", severities[static_cast<std::size_t>(each.severity)]},
                    {"code", code_name(each.code)},
                    {"file", if_placed(place.file)},
                    {"line", if_placed(place.line)},
                    {"column", if_placed(place.column)},
                    {"message", each.message},
                    {"help", each.help},
                    {"fix", std::move(fix)},
                    {"notes", diagnostics_json(each.notes, nullptr)}});
  }
  return list;
}

std::string check_json(const Mending& result, bool is_mended) {
  CheckJson json{{"format", check_format_version},
                 {"reads", result.findings.reads},
                 {"diagnostics", diagnostics_json(result.findings.diagnostics, result.source.get())}};
  if (is_mended) {
    json["mended"] = diagnostics_json(result.mended, nullptr);
    json["text"] = result.source->text();
  }
  return json.dump(2, ' ', true, CheckJson::error_handler_t::replace) + '\n';
}

/// One line for each kind of fault, however often it was made.
void show_mended(const std::vector<Diagnostic>& mended) {
  std::vector<const Diagnostic*> shown;
  for (const Diagnostic& fault : mended) {
    if (std::ranges::count(shown, fault.message, &Diagnostic::message) > 0) continue;
    if (shown.size() == limits::reported_warnings)
      return show_note(fmt::format("and more: {} mended in all", mended.size()));
    shown.push_back(&fault);
    const auto count = std::ranges::count(mended, fault.message, &Diagnostic::message);
    show_note(fmt::format("mended line {}{}: {}", fault.place.line,
                          count > 1 ? fmt::format(" and {} more", count - 1) : "", fault.message));
  }
}

/// The text as it is, except that a terminal gets no control characters.
std::string text_for(const Output& output, const Source& source) {
  if (!output.is_terminal()) return source.text();
  std::string shown;
  for (std::size_t line = 1; line <= source.line_at(source.text().size() - 1); ++line)
    shown += printable(source.line_text(line)) + '\n';
  return shown;
}

}  // namespace

ExitStatus check_command(const Options& options) {
  const bool as_json = options.json || ending_of(options.output) == ".json";
  require_ending(options, as_json       ? std::vector<std::string>{".json"}
                          : options.fix ? std::vector<std::string>{".rxn", ".txt", ".json"}
                                        : std::vector<std::string>{".txt", ".json"});
  std::optional<ModelFiles> files;
  try {
    files.emplace(options);
  } catch (const UsageError&) {
    throw;
  } catch (const InputError& error) {
    if (!as_json) throw;
    write_whole(options.output, check_json({nullptr, {}, {error.diagnostics()}}, false));
    return bad_input;
  }
  if (options.fix && format_of(*files->source()) != ModelFormat::rxn)
    throw UsageError("--fix mends only .rxn text",
                     "leave it out to check this file, or make it .rxn with 'rxnrun convert'");
  const ReadOptions reading = files->read_options(true);
  const Mending result = options.fix ? mend_model(files->source(), reading)
                                     : Mending{files->source(), {}, check_model(files->source(), reading)};
  files->protect_used_files();

  const std::vector<Diagnostic>& diagnostics = result.findings.diagnostics;
  Output output(options.output);
  if (as_json) {
    output.write(check_json(result, options.fix));
  } else if (options.fix) {
    show_mended(result.mended);
    std::ranges::for_each(diagnostics, show);
    // A faulty `use` hides which files the model needs, and the output may be one of them.
    if (std::error_code ignored; !result.findings.reads && std::filesystem::is_regular_file(options.output, ignored)) {
      show_note(fmt::format("'{}' is left as it was, as the text still has errors; to get the text, give -o a new name",
                            options.output));
      return bad_input;
    }
    output.write(text_for(output, *result.source));
  } else if (options.output.empty()) {
    std::ranges::for_each(diagnostics, show);
  } else {
    for (const Diagnostic& diagnostic : diagnostics) output.write(render(diagnostic));
  }
  output.commit();
  return result.findings.reads ? done : bad_input;
}

}  // namespace rxn::cli
