#include "runtime/engine/requests/data_options.hpp"

#include <fmt/format.h>

#include "runtime/engine/requests/arguments.hpp"

namespace rxn::engine {

void DataOptions::declare(OptionList& options, bool is_operand) {
  options.add({is_operand ? Option::Kind::operand : Option::Kind::single, "data_file", "DATA",
               "A table of times and measurements, such as a .csv file",
               [this](const std::string& path) { file = path; }});
  options.add({Option::Kind::single, "data_text", "TEXT", "The table itself, in place of a file",
               [this](const std::string& table) { text = table; }});
  options.add({Option::Kind::repeated, "map", "COLUMN=NAME", "What a column measures: a name or an expression, or t",
               [this](const std::string& list) { add_to_map(list); }});
  options.text("from", "T", "The data's time at which the model starts", from);
}

void DataOptions::add_to_map(const std::string& list) {
  const std::vector<std::string> entries = split_list(list);
  // A column's own name may have a comma in it.
  const auto is_whole = [](const std::string& entry) { return entry.find('=') != std::string::npos; };
  std::ranges::copy(std::ranges::all_of(entries, is_whole) ? entries : std::vector{list}, std::back_inserter(map));
}

void DataOptions::check(const Wording& wording) const {
  if (is_given() || (map.empty() && from.empty())) return;
  throw UsageError(fmt::format("{} and {} are for a table of data", wording.option("map"), wording.option("from")));
}

DataSet DataOptions::read(const SharedModel& model, const ModelFile& beside, const Wording& wording) const {
  const FileLoader& loader = beside.fresh_loader ? beside.fresh_loader : beside.loader;
  const auto source = std::make_shared<const Source>(file.empty() ? "data" : file, text ? *text : loader(file));
  return read_data_set(source, model, {map, from, wording});
}

std::optional<double> end_to_show(const DataSet& data, const PreparedModel& prepared) {
  const double own = prepared.values().at_start(prepared.model().end_time.value_or(0));
  return data.last_time() > own ? std::optional(data.last_time()) : std::nullopt;
}

}  // namespace rxn::engine
