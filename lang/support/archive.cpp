#include "lang/support/archive.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <filesystem>
#include <functional>

#include "lang/support/decimal.hpp"
#include "lang/support/decoding.hpp"
#include "lang/support/diagnostic.hpp"
#include "lang/support/unicode.hpp"
#include "lang/support/xml_tags.hpp"
#include "lang/support/zip_file.hpp"

namespace rxn {
namespace {

constexpr std::string_view note_opening = "\n<?rxnrun-archive ";

/// Calls the visitor with the name and the whole text of each tag that opens an element.
void for_each_element(std::string_view text,
                      const std::function<void(std::string_view name, std::string_view tag)>& visitor) {
  for (auto at = text.find('<'); at != std::string_view::npos; at = text.find('<')) {
    text.remove_prefix(at);
    const auto tag = xml::first_tag(text);
    if (!tag) return;
    if (tag->type == xml::Tag::Type::opening || tag->type == xml::Tag::Type::empty)
      visitor(xml::local_name(tag->name), text.substr(0, tag->length));
    text.remove_prefix(tag->length);
  }
}

/// A reference to a file, as a URI within XML, that is relative to the entry which has it.
std::string entry_at(std::string_view reference, const std::string& from) {
  std::string path;
  while (!reference.empty()) {
    unsigned char byte = 0;
    const bool is_escape = reference.size() > 2 && reference[0] == '%' &&
                           std::from_chars(&reference[1], &reference[1] + 2, byte, 16).ptr == &reference[1] + 2;
    path += is_escape ? static_cast<char>(byte) : reference[0];
    reference.remove_prefix(is_escape ? 3 : (reference.starts_with("&amp;") ? 5 : 1));
  }
  return (std::filesystem::path(from).parent_path() / path).lexically_normal().relative_path();
}

/// What the tasks of a SED-ML file run, in order.
std::vector<ArchiveNote> tasks_in(ZipFile& zip, const std::string& entry) {
  const std::string text = decode_text(zip.read(entry));
  std::map<std::string_view, ArchiveNote> models;
  std::map<std::string_view, double> lengths;
  std::vector<std::pair<std::string_view, std::string_view>> tasks;
  std::string_view open_model;
  for_each_element(text, [&](std::string_view name, std::string_view tag) {
    const auto value = [&](std::string_view key) { return xml::attribute(tag, key); };
    if (name == "model") {
      const auto base = models.find(value("source").substr(value("source").starts_with('#') ? 1 : 0));
      ArchiveNote model = base != models.end() ? base->second : ArchiveNote{entry_at(value("source"), entry)};
      // Some programs write it from the root of the archive.
      if (!zip.has(model.entry)) model.entry = entry_at(value("source"), "");
      models[open_model = value("id")] = std::move(model);
    }
    if (name == "changeAttribute" || name == "computeChange" || name.ends_with("XML"))
      models[open_model].has_changes = true;
    if (name == "uniformTimeCourse")
      lengths[value("id")] =
          read_decimal(std::string(value("outputEndTime"))) - read_decimal(std::string(value("initialTime")));
    if (name == "task") tasks.emplace_back(value("modelReference"), value("simulationReference"));
  });
  std::vector<ArchiveNote> notes;
  for (const auto& [model, simulation] : tasks) {
    notes.push_back(models[model]);
    notes.back().end_time = std::isnormal(lengths[simulation]) ? std::max(lengths[simulation], 0.0) : 0;
  }
  return notes;
}

struct Contents {
  explicit Contents(ZipFile& zip) {
    for (const std::string& entry : zip.entries()) {
      constexpr std::size_t head = 4000;
      const std::string ending = lower_case(std::filesystem::path(entry).extension().string());
      const std::string opening = ending == ".xml" ? decode_text(zip.read(entry, head)) : "";
      if (ending == ".sbml" || opening.find("<sbml") != std::string::npos) sbml.push_back(entry);
      if (ending == ".rxn" || ending == ".net") others.push_back(entry);
      if (ending == ".sedml" || opening.find("<sedML") != std::string::npos) experiments.push_back(entry);
    }
    const std::string manifest = zip.has("manifest.xml") ? decode_text(zip.read("manifest.xml")) : "";
    for_each_element(manifest, [&](std::string_view /*name*/, std::string_view tag) {
      if (xml::attribute(tag, "master") == "true") masters.push_back(entry_at(xml::attribute(tag, "location"), ""));
    });
    std::ranges::stable_partition(experiments,
                                  [&](const std::string& entry) { return std::ranges::count(masters, entry) > 0; });
  }

  std::vector<std::string> sbml, others, experiments, masters;
};

}  // namespace

std::optional<ArchiveNote> ArchiveNote::at_end_of(std::string_view text) {
  const std::string_view last_line = text.substr(std::min(text.rfind('\n'), text.size()));
  if (!last_line.starts_with(note_opening)) return std::nullopt;
  return ArchiveNote{entry_at(xml::attribute(last_line, "entry"), ""),
                     read_decimal(std::string(xml::attribute(last_line, "to"))),
                     xml::attribute(last_line, "changes") == "true"};
}

std::optional<std::string> model_in_archive(std::string_view bytes, const std::string& name, const std::string& entry) {
  ZipFile zip(bytes, name);
  const Contents contents(zip);
  const auto is_sbml = [&](const std::string& each) { return std::ranges::count(contents.sbml, each) > 0; };
  std::vector<std::string> models = contents.sbml;
  std::ranges::copy(contents.others, std::back_inserter(models));
  ArchiveNote note{entry.empty() && models.size() == 1 ? models[0] : entry};
  if (const auto master = std::ranges::find_first_of(models, contents.masters);
      note.entry.empty() && master != models.end())
    note.entry = *master;
  for (const std::string& experiment : contents.experiments) {
    for (const ArchiveNote& task : note.end_time > 0 ? std::vector<ArchiveNote>() : tasks_in(zip, experiment)) {
      // A model that was fetched by its accession number lies in the archive under another name.
      const bool is_meant = task.entry == note.entry || (models.size() == 1 && !zip.has(task.entry));
      if (note.entry.empty() && is_sbml(task.entry)) note = task;
      if (is_meant && note.end_time == 0) note = {note.entry, task.end_time, task.has_changes};
    }
  }
  if (note.entry.empty() && models.empty()) return std::nullopt;
  if (note.entry.empty()) {
    constexpr std::size_t most_named = 5;
    const std::size_t count = models.size();
    models.resize(std::min(count, most_named));
    throw InputError(Diagnostic{{},
                                fmt::format("'{}' holds {} models: {}{}", name, count, fmt::join(models, ", "),
                                            count > most_named ? " and more" : ""),
                                fmt::format("name one, as in {}/{}", name, models[0])});
  }
  if (!is_sbml(note.entry)) return zip.read(note.entry);
  std::string escaped;
  for (const unsigned char byte : note.entry) escaped += fmt::format("%{:02x}", byte);
  return fmt::format(R"({}{}entry="{}" to="{}" changes="{}"?>)", decode_text(zip.read(note.entry)), note_opening,
                     escaped, note.end_time, note.has_changes);
}

}  // namespace rxn
