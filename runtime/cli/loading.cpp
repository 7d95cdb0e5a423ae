#include "runtime/cli/loading.hpp"

#include <fmt/format.h>

#include "lang/exchange/read_model.hpp"
#include "lang/model/checks.hpp"
#include "lang/symbolic/evaluate.hpp"
#include "lang/symbolic/transform.hpp"
#include "lang/syntax/unicode.hpp"
#include "runtime/cli/model_files.hpp"

namespace rxn::cli {
namespace {

Expr read_written_out(const Model& model, const std::string& text, std::string_view option) {
  return replace(read_argument(model, text, option),
                 [&](const Expr& part) { return part.is(Role::formula) ? model.quantity(part).value : std::nullopt; });
}

double checked_end(double end, const std::string& text) {
  if (!(end > 0) || std::isinf(end)) throw UsageError(fmt::format("--to needs a positive number, not '{}'", text));
  return end;
}

}  // namespace

std::vector<std::string> split_list(std::string_view list, char separator) {
  std::vector<std::string> items{""};
  int depth = 0;
  for (const char byte : list) {
    depth += static_cast<int>(byte == '(') - static_cast<int>(byte == ')');
    if (byte == separator && depth == 0) {
      items.emplace_back();
    } else {
      items.back() += byte;
    }
  }
  for (std::string& item : items) item = std::string(trim(item));
  return items;
}

std::optional<Values> values_if_given(const Model& model) {
  if (!std::ranges::all_of(model.parameters, [](const Quantity& parameter) { return parameter.value.has_value(); }))
    return std::nullopt;
  return work_out_values(model);
}

Model load_as_written(const Options& options, bool needs_values) {
  ModelFiles files(options);
  Reading reading = read_model(files.source(), files.read_options(needs_values));
  files.protect_used_files();
  std::ranges::for_each(reading.warnings, show);
  return std::move(reading.model);
}

Model load_with_end_time(const Options& options, bool needs_values) {
  Model model = load_as_written(options, needs_values);
  if (!options.end) return model;
  model.end_time = read_argument(model, *options.end, "--to");
  model.end_time_origin = {};
  if (model.end_time->is_constant()) checked_end(evaluate(*model.end_time), *options.end);
  if (model.end_time->has(Role::time)) checked_end(0, *options.end);
  return model;
}

double given_end(const Model& model, const Values& values, const std::string& text) {
  return checked_end(values.at_start(read_written_out(model, text, "--to")), text);
}

Loaded::Loaded(const Options& options)
    : model(with_formulas_written_out(load_as_written(options, true))),
      values(work_out_values(model)),
      kernel(model),
      settings{.tolerances = options.tolerances, .effort = options.effort} {
  std::vector<Diagnostic> warnings;
  if (format_of(*model.sources.front()) == ModelFormat::rxn) warn_of_dynamics(model, values, warnings);
  std::ranges::for_each(warnings, show);
  if (options.end) settings.end = given_end(model, values, *options.end);
}

double Loaded::announced_end() const {
  const EndTime end = end_time(kernel, values, settings);
  if (end.chosen_for)
    show_note(fmt::format("the model has no 'simulate to', so the run goes to t = {}; --to changes that", end.time));
  return end.time;
}

Columns selected_columns(const Model& model, const Options& options) {
  Columns columns;
  for (const std::string& list : options.selection) {
    for (std::string& name : split_list(list)) {
      if (name == "time" && model.find(name) == nullptr) continue;
      const bool is_concentration = name.starts_with('[') && name.ends_with(']');
      const Quantity* quantity =
          model.find(quoted_if_reserved(is_concentration ? name.substr(1, name.size() - 2) : name));
      const std::string text =
          quantity == nullptr ? name : fmt::format(fmt::runtime(is_concentration ? "[{}]" : "{}"), quantity->name());
      columns.values.push_back(read_written_out(model, text, "--select"));
      columns.names.push_back(std::move(name));
    }
  }
  return options.selection.empty() ? usual_columns(model) : columns;
}

ExitStatus status_of(const std::string& problem) {
  if (problem.empty()) return done;
  show({{}, problem});
  return unfinished;
}

std::string ending_of(const std::string& path) { return lower_case(std::filesystem::path(path).extension().string()); }

}  // namespace rxn::cli
