#include <fmt/format.h>

#include "runtime/engine/requests/arguments.hpp"
#include "runtime/engine/requests/capabilities.hpp"
#include "runtime/engine/requests/model_options.hpp"
#include "runtime/output/plots/study_plots.hpp"
#include "runtime/output/report/bifurcation_text.hpp"
#include "runtime/output/report/json.hpp"
#include "runtime/output/report/map_text.hpp"

namespace rxn::engine {
namespace {

std::vector<NamedRange> chosen_ranges(const PreparedModel& prepared, std::vector<std::string> given) {
  std::vector<std::string> ranged;
  for (const Quantity& parameter : prepared.model().parameters) {
    if (parameter.range) ranged.push_back(parameter.name());
  }
  if (given.empty() && ranged.size() == 1) given = ranged;
  if (given.empty() || given.size() > 2) {
    throw UsageError("bifurcation needs one parameter and its range, or two",
                     ranged.empty() ? "add, say, b=0:5" : "name one, such as " + ranged[0]);
  }
  std::vector<NamedRange> ranges;
  for (const std::string& argument : given) {
    const NamedRange& named = ranges.emplace_back(read_named_range(prepared, argument, "0:5"));
    if (!named.rest.empty())
      throw UsageError("a bifurcation's range has only its two ends", fmt::format("write {}=0:5", named.symbol.name()));
  }
  if (ranges.size() == 2 && ranges[0].symbol == ranges[1].symbol)
    throw UsageError(fmt::format("'{}' has two ranges", ranges[0].symbol.name()),
                     "name two different parameters, or one");
  return ranges;
}

/// A picture has the words as its caption.
void write_diagram(Client& client, const std::function<Figure()>& draw,
                   const std::function<std::string(const Destination&)>& words) {
  const Format format = client.result.format;
  client.write(comes_from_figure(format) ? figure_as(draw(), format) : words(client.result));
  if (comes_from_figure(format) && format != Format::data) client.write_caption(words(client.caption));
}

struct BifurcationRequest final : Request {
  void declare(OptionList& options) override {
    shared.declare(options);
    options.operands("range", "RANGE", "name=from:to, or a name that has 'in [a, b]'; two give a map", ranges);
    options.text("axes", "R,F", "The one or two species to draw", axes);
  }

  Outcome answer(Client& client) const override {
    const Runnable job = shared.runnable(client);
    const std::vector<NamedRange> chosen = chosen_ranges(job.prepared, ranges);
    if (chosen.size() == 1) answer_along(client, job, chosen[0]);
    if (chosen.size() == 2) answer_in_plane(client, job, chosen[0], chosen[1]);
    return {};
  }

  void answer_along(Client& client, const Runnable& job, const NamedRange& varied) const {
    const Model& model = job.model();
    const std::vector<std::size_t> shown = named_axes(model, axes, client.wording());
    const Bifurcation result =
        find_bifurcations(model, job.values(), varied.symbol, varied.range, shared.effort, client.begin("running"));
    for (const std::size_t species : shown) {
      if (std::ranges::count(result.species, species) > 0) continue;
      throw UsageError(fmt::format("{}: no rate depends on '{}', so it has no equilibrium",
                                   client.wording().option("axes"), model.species[species].name()));
    }
    const auto draw = [&] {
      const std::vector<std::size_t> drawn = result.species_to_draw(shown);
      const OrbitDiagram orbits =
          trace_orbit_diagram(model, job.values(), result, drawn[0], shared.effort, client.begin("drawing"));
      return bifurcation_plot(model, result, drawn, orbits, job.values().at_start(varied.symbol));
    };
    write_diagram(client, draw, [&](const Destination& to) {
      return to.format == Format::json ? bifurcation_json(model, result) : bifurcation_text(model, result, to.style);
    });
  }

  void answer_in_plane(Client& client, const Runnable& job, const NamedRange& across, const NamedRange& upward) const {
    if (!axes.empty())
      throw UsageError(
          fmt::format("{} goes with one parameter; with two, they are the axes", client.wording().option("axes")));
    const Model& model = job.model();
    const ParameterMap map = map_parameters(model, job.values(), {across.symbol, upward.symbol},
                                            {across.range, upward.range}, shared.effort, client.begin("running"));
    const Point present{job.values().at_start(across.symbol), job.values().at_start(upward.symbol)};
    write_diagram(
        client, [&] { return map_plot(model, map, present); },
        [&](const Destination& to) {
          return to.format == Format::json ? map_json(model, map) : map_text(model, map, to.style);
        });
  }

  ModelOptions shared;
  std::vector<std::string> ranges;
  std::string axes;
};

}  // namespace

Capability bifurcation_capability() {
  return {.name = "bifurcation",
          .summary = "Equilibria and cycles as one parameter changes, or two",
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
