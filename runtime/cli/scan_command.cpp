#include <fmt/format.h>

#include <charconv>

#include "lang/model/read.hpp"
#include "lang/symbolic/transform.hpp"
#include "lang/syntax/unicode.hpp"
#include "runtime/cli/arguments.hpp"
#include "runtime/cli/commands.hpp"
#include "runtime/cli/endings.hpp"
#include "runtime/cli/run_outcome.hpp"
#include "runtime/plots/study_plots.hpp"
#include "runtime/report/csv.hpp"

namespace rxn::cli {
namespace {

/// 0 for anything but a positive whole number.
std::size_t count_in(std::string_view text) {
  std::size_t count = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), count);
  return error == std::errc() && end == text.end() ? count : 0;
}

std::vector<ScanAxis> read_axes(const Loaded& loaded, const std::vector<std::string>& arguments) {
  if (arguments.empty()) throw UsageError("scan needs a grid", "add, say, a=1:10:100 for 100 values of a from 1 to 10");
  std::vector<ScanAxis> axes;
  double points = 1;
  for (const std::string& argument : arguments) {
    auto [symbol, range, rest] = read_named_range(loaded, argument, "1:10:100");
    const bool is_logarithmic = std::erase(rest, "log") > 0;
    constexpr std::size_t usual_count = 51;
    const std::size_t count = rest.empty() ? usual_count : count_in(rest[0]);
    if (count < 2 || rest.size() > 1)
      throw UsageError(fmt::format("'{}' needs a whole number of values, at least 2", argument),
                       "write from:to:count, and :log after it for equal ratios");
    if (is_logarithmic && range.low <= 0)
      throw UsageError(fmt::format("the logarithmic range in '{}' must be positive", argument));
    if (std::ranges::count(axes, symbol, &ScanAxis::symbol) > 0)
      throw UsageError(fmt::format("'{}' is scanned twice", symbol.name()));
    if ((points *= static_cast<double>(count)) > most_grid_points)
      throw InputError(fmt::format("the grid has more than the limit of {:.0f} points", most_grid_points));
    axes.push_back({symbol, range.low, range.high, count, is_logarithmic});
  }
  return axes;
}

void read_shard(const std::string& text, ScanSettings& settings) {
  const std::vector<std::string> parts = split_list(text, '/');
  settings.shards = parts.size() == 2 ? count_in(parts[1]) : 0;
  settings.shard = count_in(parts[0]) - 1;
  constexpr std::size_t most_shards = 1'000'000;
  if (settings.shard >= settings.shards || settings.shards > most_shards) {
    throw UsageError(fmt::format("--shard needs K/N with K from 1 to N, and N up to {}, not '{}'", most_shards, text),
                     "write --shard 3/8");
  }
}

/// Gives the names of the results.
std::vector<std::string> read_measures(const std::string& list, const std::vector<std::string>& columns,
                                       ScanSettings& settings) {
  const std::vector<std::string> known{"final", "min", "max", "mean", "period"};
  std::vector<std::string> names;
  settings.measures.clear();
  for (const std::string& word : split_list(list)) {
    const auto index = std::ranges::find(known, word) - known.begin();
    if (index == std::ssize(known))
      throw UsageError(fmt::format("--measure: there is no '{}'", word),
                       suggest_name(word, known, "choose from " + join_words(known)));
    settings.measures_period = settings.measures_period || word == "period";
    if (word == "period") continue;
    settings.measures.push_back(static_cast<Measure>(index));
    for (const std::string& column : columns) names.push_back(index == 0 ? column : fmt::format("{}-{}", column, word));
  }
  if (settings.measures_period) names.emplace_back("period");
  return names;
}

/// An end time such as 5/k follows the scanned values, as it would follow --set.
std::optional<Expr> written_end(const Model& model, const Options& options) {
  const auto end = options.end ? read_argument(model, *options.end, "--to") : model.end_time;
  if (!end || end->is_constant()) return std::nullopt;
  return replace(*end,
                 [&](const Expr& part) { return part.is(Role::formula) ? model.quantity(part).value : std::nullopt; });
}

void warn_of_relaxed_runs(const RelaxedRuns& relaxed, const std::vector<ScanAxis>& axes) {
  if (relaxed.count == 0) return;
  std::vector<std::string> values;
  for (const ScanAxis& axis : axes)
    values.push_back(fmt::format("{} = {:.6g}", axis.symbol.name(), relaxed.point[values.size()]));
  const std::string others =
      relaxed.count > 1 ? fmt::format(" (and likewise in {})", counted(relaxed.count - 1, "other run")) : "";
  warn_of_relaxed_tolerance(relaxed.first, fmt::format("with {}{}, ", join_words(values), others));
}

std::string csv_rows(std::span<const double> table, std::size_t row_length) {
  std::string text;
  for (; !table.empty(); table = table.subspan(row_length))
    append_row(text, table[0], table.subspan(1, row_length - 1));
  return text;
}

}  // namespace

ExitStatus scan_command(const Options& options) {
  require_ending(options, {".csv", ".svg", ".png", ".pdf"});
  const Loaded loaded(options);
  const Columns columns = selected_columns(loaded.model, options);
  ScanSettings settings{.axes = read_axes(loaded, options.ranges),
                        .columns = columns.values,
                        .after = options.after,
                        .threads = options.threads};
  std::vector<std::string> names = read_measures(options.measures, columns.names, settings);
  read_shard(options.shard, settings);
  const auto picture = wanted_picture(options);
  if (picture &&
      (settings.axes.size() > 2 || settings.points() > most_drawn_points || settings.shards > 1 || names.empty())) {
    throw UsageError(
        fmt::format("a picture shows a whole scan of one or two names, with up to {} points", most_drawn_points),
        "write CSV instead");
  }
  Output output(options.output);
  settings.run = {loaded.announced_end(), options.tolerances};
  settings.end = written_end(loaded.model, options);
  if (settings.after >= settings.run.end)
    throw UsageError(fmt::format("--after must come before the end time, {}", settings.run.end));
  if (!picture) {
    std::vector<std::string> header;
    for (const ScanAxis& axis : settings.axes)
      header.push_back(
          axis.symbol.name() +
          (std::ranges::count(names, axis.symbol.name()) > 0 || axis.symbol.is(Role::species) ? "(0)" : ""));
    header.insert(header.end(), names.begin(), names.end());
    header.emplace_back(std::ranges::count(header, "status") > 0 ? "run-status" : "status");
    output.write(csv_header(header));
  }
  std::vector<double> table;
  std::size_t failed = 0;
  RelaxedRuns relaxed;
  {
    ProgressLine progress("scanning", output.is_terminal());
    settings.run.progress = progress.callback();
    relaxed = scan(loaded.kernel, loaded.values, settings, [&](std::vector<double> rows) {
      return [&, text = picture ? "" : csv_rows(rows, settings.row_length()), rows] {
        for (std::size_t i = settings.row_length() - 1; i < rows.size(); i += settings.row_length())
          failed += rows[i] != 0 ? 1 : 0;
        picture ? void(table.insert(table.end(), rows.begin(), rows.end())) : output.write(text);
      };
    });
  }
  for (std::string& name : names) name = printable(name);
  if (picture) output.write(picture_file(scan_plot(loaded.model, settings, names, table), *picture));
  output.commit();
  warn_of_relaxed_runs(relaxed, settings.axes);
  if (failed == 0) return done;
  show({{},
        fmt::format("{} could not be finished", counted(failed, "run")),
        "their rows hold nan, and a status of 1 for a blow-up, 2 for an overflow or 3 for any other failure"});
  return unfinished;
}

}  // namespace rxn::cli
