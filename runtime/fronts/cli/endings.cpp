#include "runtime/fronts/cli/endings.hpp"

#include <fmt/format.h>

#include "lang/support/unicode.hpp"
#include "runtime/output/report/prose.hpp"

namespace rxn::cli {
namespace {

using engine::Format;

/// A file with one of these is expected to have that format, and so never gets another.
bool means_a_format(std::string_view ending) {
  static constexpr auto known =
      std::to_array<std::string_view>({".svg", ".png", ".pdf", ".jpg", ".jpeg", ".gif", ".eps", ".html", ".json",
                                       ".csv", ".xlsx", ".tex", ".rxn", ".xml", ".sbml", ".net"});
  return std::ranges::count(known, ending) > 0;
}

std::string list_endings(const engine::Capability& capability) {
  std::vector<std::string> endings;
  for (const auto& offer : capability.offers) {
    for (const std::string_view ending : engine::facts_of(offer.format).endings) {
      if (ending == ".txt" || means_a_format(ending)) endings.emplace_back(ending);
    }
  }
  return join_words(endings, "or");
}

[[noreturn]] void refuse_both(Format first, Format second) {
  throw UsageError(
      fmt::format("both {} and {} are asked for", engine::facts_of(first).title, engine::facts_of(second).title),
      "choose one");
}

/// A picture's data is JSON, so that ending does not choose the command's other JSON.
ChosenFormats choose_data(const CommandLine& line, const std::string& ending) {
  for (const Format other : line.formats) {
    if (other != Format::data) refuse_both(Format::data, other);
  }
  if (ending != ".json" && means_a_format(ending))
    throw UsageError(fmt::format("-o: --data writes JSON, not '{}' files", ending));
  return {Format::data, Format::data};
}

}  // namespace

ChosenFormats choose_formats(const CommandLine& line, bool to_terminal) {
  const engine::Capability& capability = *line.capability;
  if (capability.offers.empty()) return {Format::text, Format::text};
  const Format usual = capability.offers.front().format;
  const std::string ending = lower_case(std::filesystem::path(line.output).extension().string());
  const Format named = engine::format_with_ending(ending).value_or(usual);
  const bool is_named = engine::format_with_ending(ending) && capability.has(named);
  if (std::ranges::count(line.formats, Format::data) > 0) return choose_data(line, ending);
  if (!is_named && engine::picture_format(usual) && (to_terminal || !line.output.empty()))
    throw UsageError("a picture needs a file whose name ends in " + list_endings(capability), "add -o picture.png");
  if (!is_named && capability.needs_ending && !line.output.empty())
    throw UsageError("-o needs a file whose name ends in " + list_endings(capability));
  if (!is_named && means_a_format(ending))
    throw UsageError(fmt::format("-o: this command does not write '{}' files", ending),
                     "it writes " + list_endings(capability));
  if (line.formats.empty()) return {is_named ? named : usual, Format::text};

  const Format flagged = line.formats.front();
  for (const Format other : line.formats) {
    if (other != flagged) refuse_both(flagged, other);
  }
  const bool has_caption = engine::picture_format(named) || std::ranges::count(capability.captioned, named) > 0;
  if (is_named && has_caption) return {named, flagged};
  if (is_named && named != flagged && means_a_format(ending)) refuse_both(flagged, named);
  return {flagged, flagged};
}

}  // namespace rxn::cli
