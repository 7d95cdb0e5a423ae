#include <fmt/format.h>

#include "runtime/cli/arguments.hpp"
#include "runtime/cli/commands.hpp"
#include "runtime/cli/endings.hpp"
#include "runtime/plots/study_plots.hpp"
#include "runtime/report/bifurcation_text.hpp"
#include "runtime/report/json.hpp"

namespace rxn::cli {
namespace {

std::string chosen_parameter(const Model& model, const std::vector<std::string>& given) {
  if (given.size() == 1) return given[0];
  std::vector<std::string> ranged;
  for (const Quantity& parameter : model.parameters) {
    if (parameter.range) ranged.push_back(parameter.name());
  }
  if (given.empty() && ranged.size() == 1) return ranged[0];
  throw UsageError("bifurcation needs one parameter and its range",
                   ranged.empty() ? "add, say, b=0:5" : "name one, such as " + ranged[0]);
}

}  // namespace

ExitStatus bifurcation_command(const Options& options) {
  require_ending(options, {".txt", ".json", ".svg", ".png", ".pdf"});
  const Loaded loaded(options);
  const NamedRange followed = read_named_range(loaded, chosen_parameter(loaded.model, options.ranges), "0:5");
  if (!followed.rest.empty())
    throw UsageError("a bifurcation's range has only its two ends",
                     fmt::format("write {}=0:5", followed.symbol.name()));
  const std::vector<std::size_t> shown = named_axes(loaded.model, options.axes);
  Output output(options.output);
  const Bifurcation diagram = loaded.with_progress([&](const StudySettings& settings) {
    return find_bifurcations(loaded.model, loaded.values, followed.symbol, followed.range, settings.effort,
                             settings.progress);
  });
  for (const std::size_t species : shown) {
    if (std::ranges::count(diagram.species, species) > 0) continue;
    throw UsageError(
        fmt::format("--axes: no rate depends on '{}', so it has no equilibrium", loaded.model.species[species].name()));
  }
  const auto words = [&](const Output& where) {
    return options.json || ending_of(options.output) == ".json"
               ? bifurcation_json(loaded.model, diagram)
               : bifurcation_text(loaded.model, diagram, style_for(where));
  };
  const auto picture = wanted_picture(options);
  output.write(
      picture ? picture_file(bifurcation_plot(loaded.model, diagram, shown, loaded.values.at_start(followed.symbol)),
                             *picture)
              : words(output));
  output.commit();
  if (picture) write_whole("", words(Output("")));
  return done;
}

}  // namespace rxn::cli
