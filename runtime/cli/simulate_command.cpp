#include "runtime/cli/commands.hpp"
#include "runtime/cli/loading.hpp"
#include "runtime/cli/terminal.hpp"
#include "runtime/report/csv.hpp"
#include "runtime/simulate/sampler.hpp"

namespace rxn::cli {

ExitStatus simulate_command(const Options& options) {
  const Loaded loaded(options);
  Columns columns = selected_columns(loaded.model, options);
  Output output(options.output);
  const double end = loaded.announced_end();
  columns.names.insert(columns.names.begin(), "time");
  output.write(csv_header(columns.names));
  std::string line;
  const RowWriter write_row = [&](double time, std::span<const double> values) {
    line.clear();
    append_number(line, time);
    append_cells(line, values);
    output.write(line += '\n');
  };
  const RunResult result = [&] {
    ProgressLine progress("running", output.is_terminal());
    return sample(loaded.kernel, loaded.values.parameters, loaded.values.start, {end, options.tolerances, progress.callback()}, options.points, columns.values, write_row);
  }();
  output.commit();
  return status_of(result);
}

}  // namespace rxn::cli
