#include <fmt/format.h>

#include "runtime/cli/arguments.hpp"
#include "runtime/cli/commands.hpp"
#include "runtime/cli/endings.hpp"
#include "runtime/cli/heap.hpp"
#include "runtime/cli/run_outcome.hpp"
#include "runtime/report/csv.hpp"
#include "runtime/stochastic/ensemble.hpp"

namespace rxn::cli {
namespace {

void write_ensemble(const Ensemble& ensemble, TimeGrid grid, const std::vector<std::string>& names, Output& output) {
  std::vector<std::string> header{"time"};
  for (const std::string& name : names) header.insert(header.end(), {name + "-mean", name + "-sd"});
  for (const std::string& name : names) header.push_back(name + "-zero");
  output.write(csv_header(header));
  for (std::size_t row = 0; row < ensemble.rows.size(); ++row) {
    std::vector<double> cells;
    for (const Moments& moments : ensemble.rows[row]) cells.insert(cells.end(), {moments.mean, moments.deviation()});
    for (const Moments& moments : ensemble.rows[row]) cells.push_back(moments.zeros / moments.count);
    std::string line;
    append_row(line, grid[row], cells);
    output.write(line);
  }
}

void show_extinctions(const Ensemble& ensemble, const Columns& columns) {
  constexpr std::size_t most_named = 8;
  std::vector<std::string> parts;
  for (std::size_t c = 0; c < columns.names.size() && parts.size() < most_named && ensemble.problem.empty(); ++c) {
    const Moments& last = ensemble.rows.back()[c];
    if (!columns.values[c].is(Role::species) || ensemble.rows[0][c].zeros > 0 || last.zeros == 0) continue;
    parts.push_back(fmt::format("{} in {:.3g}%", columns.names[c], 100 * last.zeros / last.count));
  }
  if (!parts.empty())
    show_note(fmt::format("had died out, or fallen to zero, at the end: {} of the runs", join_words(parts)));
}

/// Gives what went wrong, or nothing.
std::string run_at_random(const Loaded& loaded, const Options& options, const Columns& columns, Output& output,
                          const std::function<RowWriter()>& begin_rows) {
  const std::size_t runs = options.runs.value_or(1);
  if (runs > 1 &&
      static_cast<double>(options.points) * static_cast<double>(columns.names.size()) > most_ensemble_cells) {
    throw InputError(
        Diagnostic{{},
                   fmt::format("rows times columns are past the limit of {:.0f} for many runs", most_ensemble_cells),
                   "use fewer --points, or --select"});
  }
  const JumpProcess process(loaded.kernel, loaded.values);
  const auto method = choose_method(process, runs);
  EnsembleSettings settings{
      announced_seed(options), runs, {loaded.announced_end(), options.points}, columns.values, options.threads};
  std::optional<ProgressLine> progress(std::in_place, "running", runs == 1 && output.is_terminal());
  settings.progress = progress->callback();
  if (runs == 1) return run_once(*method, settings, 0, begin_rows());
  const Ensemble ensemble = run_ensemble(*method, settings);
  progress.reset();
  write_ensemble(ensemble, settings.grid, columns.names, output);
  show_extinctions(ensemble, columns);
  return ensemble.problem;
}

}  // namespace

ExitStatus simulate_command(const Options& options) {
  require_ending(options, {".csv"});
  const Loaded& loaded = kept_until_exit([&] { return Loaded(options); });
  const Columns columns = selected_columns(loaded.model, options);
  Output output(options.output);
  std::string line;
  const auto begin_rows = [&]() -> RowWriter {
    std::vector<std::string> header = columns.names;
    header.insert(header.begin(), "time");
    output.write(csv_header(header));
    return [&](double time, std::span<const double> values) {
      line.clear();
      append_row(line, time, values);
      output.write(line);
    };
  };
  RunResult result;
  if (options.stochastic) {
    result.problem = run_at_random(loaded, options, columns, output, begin_rows);
  } else {
    const double end = loaded.announced_end();
    ProgressLine progress("running", output.is_terminal());
    result = sample(loaded.kernel, loaded.values.parameters, loaded.values.start,
                    {end, options.tolerances, progress.callback()}, options.points, columns.values, begin_rows());
  }
  output.commit();
  return status_of_run(result);
}

}  // namespace rxn::cli
