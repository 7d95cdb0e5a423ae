#include <fmt/format.h>

#include <atomic>

#include "lang/support/unicode.hpp"
#include "runtime/engine/requests/arguments.hpp"
#include "runtime/engine/requests/capabilities.hpp"
#include "runtime/engine/requests/model_options.hpp"
#include "runtime/engine/requests/run_outcome.hpp"
#include "runtime/engine/requests/scan_grid.hpp"
#include "runtime/engine/requests/table_writer.hpp"
#include "runtime/numerics/simulate/step_rules.hpp"
#include "runtime/output/plots/study_plots.hpp"

namespace rxn::engine {
namespace {

std::vector<std::string> scan_header(const std::vector<ScanAxis>& axes, const std::vector<std::string>& results) {
  std::vector<std::string> header;
  for (const ScanAxis& axis : axes) {
    const bool is_start = std::ranges::count(results, axis.symbol.name()) > 0 || axis.symbol.is(Role::species);
    header.push_back(axis.symbol.name() + (is_start ? "(0)" : ""));
  }
  header.insert(header.end(), results.begin(), results.end());
  header.emplace_back(std::ranges::count(header, "status") > 0 ? "run-status" : "status");
  return header;
}

void warn_of_relaxed_runs(Client& client, const RelaxedRuns& relaxed, const std::vector<ScanAxis>& axes) {
  if (relaxed.count == 0) return;
  std::vector<std::string> values;
  for (const ScanAxis& axis : axes)
    values.push_back(fmt::format("{} = {:.6g}", axis.symbol.name(), relaxed.point[values.size()]));
  const std::string others =
      relaxed.count > 1 ? fmt::format(" (and likewise in {})", counted(relaxed.count - 1, "other run")) : "";
  warn_of_relaxed_tolerance(client, relaxed.first, fmt::format("with {}{}, ", join_words(values), others));
}

struct ScanRequest final : Request {
  void declare(OptionList& options) override {
    shared.declare(options);
    options.operands("grid", "GRID",
                     "name=from:to:count, with :log for equal ratios, or name=[1,2,5]; the last name varies fastest",
                     grid);
    options.texts("select", "A,B", "The columns: species, formulas or expressions", selection);
    options.text("measure", "A,B", "What to give of each run: final (the default), min, max, mean, period", measures);
    options.number("after", "Leave the time before this out of min, max and mean", 0, 1e300,
                   [this](double time) { after = time; });
    options.text("shard", "K/N", "Only the Kth of N blocks of rows", shard);
  }

  Outcome answer(Client& client) const override {
    const Wording& wording = client.wording();
    Runnable job = shared.runnable(client);
    const Columns columns = selected_columns(job.prepared, selection, wording);
    ScanSettings settings{.axes = read_axes(job.prepared, grid),
                          .columns = columns.values,
                          .after = after,
                          .end = varying_end(job.prepared, wording),
                          .threads = shared.threads};
    std::vector<std::string> names = read_measures(measures, columns.names, settings, wording);
    std::tie(settings.shard, settings.shards) = read_shard(shard, wording);
    const bool is_picture = comes_from_figure(client.result.format);
    if (is_picture &&
        (settings.axes.size() > 2 || settings.points() > most_drawn_points || settings.shards > 1 || names.empty())) {
      throw UsageError(
          fmt::format("a picture shows a whole scan of one or two names, with up to {} points", most_drawn_points),
          "write CSV instead");
    }
    const auto can_be_drawn = [&](const ScanAxis& axis) {
      return axis.listed.empty() ||
             (settings.axes.size() == 1 && axis.from < axis.to && std::ranges::is_sorted(axis.listed));
    };
    if (is_picture && !std::ranges::all_of(settings.axes, can_be_drawn))
      throw UsageError("a heat map needs ranges, and curves need a range or a list of rising values",
                       "write from:to:count");
    job.settings.progress = client.begin("scanning");
    settings.run = job.settings.run_to(job.announced_end(client));
    if (after >= settings.run.end)
      throw UsageError(fmt::format("{} must come before the end time, {}", wording.option("after"), settings.run.end));
    // A row could say only that its run failed.
    if (!settings.end && settings.run.end > step_rules::latest_end(shared.stepping))
      throw UsageError(wording.option("max_step") + " is so short that each run would take more than a billion steps");

    std::optional<TableWriter> table;
    if (!is_picture) table.emplace(client, scan_header(settings.axes, names));
    std::vector<double> drawn;
    std::atomic<std::size_t> failed = 0;
    const RelaxedRuns relaxed =
        scan(job.kernel(), job.values(), settings, [&](std::vector<double> rows) -> std::function<void()> {
          for (std::size_t i = settings.row_length() - 1; i < rows.size(); i += settings.row_length()) {
            if (rows[i] != 0) ++failed;
          }
          if (table) return table->prepare_rows(std::move(rows));
          return [&drawn, rows = std::move(rows)] { drawn.insert(drawn.end(), rows.begin(), rows.end()); };
        });
    for (std::string& name : names) name = printable(name);
    if (is_picture)
      client.write(figure_as(scan_plot(job.model(), settings, names, drawn, wording), client.result.format));
    warn_of_relaxed_runs(client, relaxed, settings.axes);
    if (failed == 0) return {};
    client.tell({{},
                 fmt::format("{} could not be finished", counted(failed, "run")),
                 "their rows hold nan, and a status of 1 for a blow-up, 2 for an overflow or 3 for any other failure"});
    return {Status::unfinished};
  }

  /// An end time such as 5/k follows the scanned values, as it would follow a setting.
  [[nodiscard]] std::optional<Expr> varying_end(const PreparedModel& prepared, const Wording& wording) const {
    Expr end = shared.end ? prepared.read_expression(*shared.end, wording.option("to"))
                          : prepared.model().end_time.value_or(0);
    if (end.is_constant()) return std::nullopt;
    return end;
  }

  ModelOptions shared;
  std::vector<std::string> grid, selection;
  std::string measures = "final";
  double after = 0;
  std::string shard = "1/1";
};

}  // namespace

Capability scan_capability() {
  return {.name = "scan",
          .summary = "A run for each point of a grid, as CSV or a picture",
          .offers = {{Format::csv}, {Format::columns}, {Format::svg}, {Format::png}, {Format::pdf}, picture_data_offer},
          .make = make_request<ScanRequest>,
          .help_for_file = "Write to a file; .svg, .png or .pdf draws curves, or a heat map for two names"};
}

}  // namespace rxn::engine
