#include <fmt/format.h>

#include "runtime/engine/requests/arguments.hpp"
#include "runtime/engine/requests/capabilities.hpp"
#include "runtime/engine/requests/model_options.hpp"
#include "runtime/output/plots/study_plots.hpp"
#include "runtime/output/report/bifurcation_text.hpp"
#include "runtime/output/report/json.hpp"

namespace rxn::engine {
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

std::string diagram_in_words(const Model& model, const Bifurcation& diagram, const Destination& destination) {
  return destination.format == Format::json ? bifurcation_json(model, diagram)
                                            : bifurcation_text(model, diagram, destination.style);
}

struct BifurcationRequest final : Request {
  void declare(OptionList& options) override {
    shared.declare(options);
    options.operands("range", "RANGE", "name=from:to, or a name that has 'in [a, b]'", ranges);
    options.text("axes", "R,F", "The one or two species to draw", axes);
  }

  Outcome answer(Client& client) const override {
    const Runnable job = shared.runnable(client);
    const Model& model = job.model();
    const auto [parameter, range, rest] = read_named_range(job.prepared, chosen_parameter(model, ranges), "0:5");
    if (!rest.empty())
      throw UsageError("a bifurcation's range has only its two ends", fmt::format("write {}=0:5", parameter.name()));
    const std::vector<std::size_t> shown = named_axes(model, axes, client.wording());
    const Bifurcation result =
        find_bifurcations(model, job.values(), parameter, range, shared.effort, client.begin("running"));
    for (const std::size_t species : shown) {
      if (std::ranges::count(result.species, species) > 0) continue;
      throw UsageError(fmt::format("{}: no rate depends on '{}', so it has no equilibrium",
                                   client.wording().option("axes"), model.species[species].name()));
    }
    if (const Format format = client.result.format; comes_from_figure(format)) {
      const OrbitDiagram orbits = trace_orbit_diagram(model, job.values(), result, shown, shared.effort, client.begin("drawing"));
      client.write(figure_as(bifurcation_plot(model, result, orbits, job.values().at_start(parameter)), format));
      if (format != Format::data) client.write_caption(diagram_in_words(model, result, client.caption));
    } else {
      client.write(diagram_in_words(model, result, client.result));
    }
    return {};
  }

  ModelOptions shared;
  std::vector<std::string> ranges;
  std::string axes;
};

}  // namespace

Capability bifurcation_capability() {
  return {.name = "bifurcation",
          .summary = "Every branch of equilibria as one parameter changes",
          .offers = {{Format::text},
                     {Format::json, "Write JSON"},
                     {Format::svg},
                     {Format::png},
                     {Format::pdf},
                     picture_data_offer},
          .make = make_request<BifurcationRequest>,
          .help_for_file = "Write to a file; .svg, .png or .pdf draws the diagram"};
}

}  // namespace rxn::engine
