#include <fmt/format.h>

#include "lang/syntax/unicode.hpp"
#include "runtime/cli/arguments.hpp"
#include "runtime/cli/commands.hpp"
#include "runtime/cli/endings.hpp"
#include "runtime/cli/loading.hpp"
#include "runtime/cli/run_outcome.hpp"
#include "runtime/cli/terminal.hpp"
#include "runtime/plots/plots.hpp"

namespace rxn::cli {
namespace {

PlotOptions plot_options(const Model& model, const Options& options) {
  PlotOptions chosen{.axes = named_axes(model, options.axes),
                     .logarithmic = options.logarithmic,
                     .logarithmic_time = options.logarithmic_time};
  if (options.selection.empty()) return chosen;
  const Columns columns = selected_columns(model, options);
  for (std::size_t i = 0; i < columns.names.size(); ++i) {
    const Quantity* quantity = model.find(columns.names[i]);
    chosen.columns.push_back(
        {columns.values[i], quantity != nullptr ? quantity_label(*quantity) : printable(columns.names[i])});
  }
  return chosen;
}

}  // namespace

ExitStatus plot_command(const Options& options) {
  const std::vector<std::string> kinds{"time", "phase", "contours", "network"};
  const std::string kind = options.kind.empty() ? (options.axes.empty() ? "time" : "phase") : options.kind;
  if (std::ranges::count(kinds, kind) == 0) {
    throw UsageError(fmt::format("--kind: there is no picture '{}'", kind),
                     suggest_name(kind, kinds, "choose " + join_words(kinds, "or")));
  }
  if (options.stochastic && kind != "time" && kind != "phase")
    throw UsageError("--stochastic goes with --kind time or phase");
  if (!wanted_picture(options) && (!options.output.empty() || Output("").is_terminal())) {
    throw UsageError("a picture needs a file whose name ends in .svg, .png or .pdf", "add -o picture.png");
  }
  const PictureFormat format = wanted_picture(options).value_or(PictureFormat::svg);
  if (kind == "network") {
    const Model model = with_formulas_written_out(load_as_written(options, false));
    write_whole(options.output, picture_file(network_plot(model, {}), format));
    return done;
  }
  const Loaded loaded(options);
  PlotOptions chosen = plot_options(loaded.model, options);
  Output output(options.output);
  std::string problem;
  std::optional<RelaxedTolerance> relaxed;
  constexpr std::size_t usual_runs = 200;
  if (options.stochastic)
    chosen.random = RandomRuns{announced_seed(options), options.runs.value_or(usual_runs), options.threads, &problem};
  const Figure figure = loaded.with_progress([&](const StudySettings& settings) {
    if (kind == "time") {
      const RunSummary run = record_run(loaded.kernel, loaded.values.parameters, loaded.values.start,
                                        end_time(loaded.kernel, loaded.values, settings), settings);
      problem = run.result.problem;
      relaxed = run.result.relaxed;
      return time_plot(loaded.kernel, loaded.values, run, settings, chosen);
    }
    const Study whole = study(loaded.kernel, loaded.values, settings);
    problem = whole.run.result.problem;
    relaxed = whole.run.result.relaxed;
    return (kind == "phase" ? phase_plot : contour_plot)(loaded.kernel, whole, settings, chosen);
  });
  output.write(picture_file(figure, format));
  output.commit();
  if (relaxed) warn_of_relaxed_tolerance(*relaxed);
  return status_of(problem);
}

}  // namespace rxn::cli
