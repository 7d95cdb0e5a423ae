#include <fmt/format.h>

#include "lang/support/unicode.hpp"
#include "runtime/engine/requests/arguments.hpp"
#include "runtime/engine/requests/capabilities.hpp"
#include "runtime/engine/requests/data_options.hpp"
#include "runtime/engine/requests/hidden_layers.hpp"
#include "runtime/engine/requests/model_options.hpp"
#include "runtime/engine/requests/random_options.hpp"
#include "runtime/engine/requests/run_outcome.hpp"
#include "runtime/output/plots/plots.hpp"

namespace rxn::engine {
namespace {

enum class PlotKind : std::uint8_t { time, phase, contours, network, space, section };

/// A picture, and how the runs behind it ended.
struct Drawn {
  Drawn(Figure picture, RunResult run, const std::optional<RandomSample>& random)
      : figure(std::move(picture)), result(std::move(run)) {
    if (!random || random->problem.empty()) return;
    result.problem = random->problem;
    result.advice = {};
  }

  Figure figure;
  RunResult result;
};

Drawn draw_against_time(const Runnable& job, const PictureRequest& wanted, const PlotOptions& options) {
  const RunSummary run = record_run(job.kernel(), job.values().parameters, job.values().start,
                                    end_time(job.kernel(), job.values(), job.settings), job.settings);
  const TimeCourse course = time_course(job.kernel(), job.values(), run, job.settings, wanted);
  return {time_plot(course, options), run.result, course.random};
}

Drawn draw_in_state_space(const Runnable& job, PlotKind kind, const PictureRequest& wanted,
                          const PlotOptions& options) {
  const Study whole = study(job.kernel(), job.values(), job.settings);
  if (kind == PlotKind::space)
    return {space_plot(view_space(job.kernel(), whole, job.settings, wanted), options), whole.run.result, std::nullopt};
  if (kind == PlotKind::section) {
    const SectionView view = view_section(job.kernel(), whole, job.settings, wanted);
    return {section_plot(view, options), view.result, std::nullopt};
  }
  if (kind == PlotKind::contours)
    return {contour_plot(trace_contours(job.kernel(), whole, job.settings, wanted), options), whole.run.result,
            std::nullopt};
  const PhasePortrait portrait = phase_portrait(job.kernel(), whole, job.settings, wanted);
  if (wanted.runs_backward && !portrait.flow)
    throw InputError("only a phase plane of two species, whose rates depend on those two alone, can be run backward");
  return {phase_plot(portrait, options), whole.run.result, portrait.view.random};
}

/// `Z=9`
PoincareSection read_section(const PreparedModel& prepared, const std::string& text, const Wording& wording) {
  const std::string option = wording.option("section");
  const auto equals = text.find('=');
  const std::string name(trim(std::string_view(text).substr(0, equals)));
  const Quantity* species = prepared.model().find(name);
  if (equals == std::string::npos)
    throw UsageError(option + " needs a species and its level", "write " + wording.option("section", "Z=9"));
  if (species == nullptr || !species->symbol.is(Role::species))
    throw UsageError(option + ": '" + name + "' is not a species of the model");
  const double level = prepared.values().at_start(prepared.read_expression(text.substr(equals + 1), option));
  if (!std::isfinite(level)) throw UsageError(option + ": the level is not a finite number");
  return {species->symbol.index(), level};
}

/// `-55,22`
Point read_viewpoint(const PreparedModel& prepared, const std::string& text, const Wording& wording) {
  std::vector<double> angles;
  for (const std::string& part : split_list(text))
    angles.push_back(prepared.values().at_start(prepared.read_expression(part, wording.option("view"))));
  if (angles.size() != 2 || !(std::abs(angles[0]) <= 360) || !(std::abs(angles[1]) <= 90)) {
    throw UsageError(wording.option("view") +
                         " needs two angles in degrees: round the upright axis, and from -90 to 90 above the floor",
                     "write " + wording.option("view", "30,20"));
  }
  return {angles[0], angles[1]};
}

struct PlotRequest final : Request {
  void declare(OptionList& options) override {
    shared.declare(options);
    options.choice("kind", "KIND", "time (the default), phase, contours, network, 3d or section",
                   {"time", "phase", "contours", "network", "3d", "section"},
                   [this](std::size_t choice) { given_kind = static_cast<PlotKind>(choice); });
    options.text("axes", "R,F", "The species of the plane; one for a phase line, three for 3d", axes);
    options.text("section", "Z=9", "The level that a Poincaré section's species rises through", section);
    options.text("view", "30,20", "From where 3d is seen, in degrees: round, and above the floor", viewpoint);
    options.texts("select", "A,B", "The curves of a time plot", selection);
    random.declare(options, "The runs behind the band; 200 by default");
    options.flag("log", "Logarithmic amounts", logarithmic);
    options.flag("linear", "Linear amounts, even for a run with spikes", linear);
    options.flag("log_time", "Logarithmic time", logarithmic_time);
    options.flag("backward", "Also follow each trajectory of the phase plane into the past", backward);
    declare_hidden_layers(options, hidden);
    data.declare(options, false);
  }

  Outcome answer(Client& client) const override {
    const Wording& wording = client.wording();
    random.check(wording);
    const PlotKind kind = given_kind.value_or(implied_kind());
    if (!section.empty() && kind != PlotKind::section)
      throw UsageError(fmt::format("{} goes with {}", wording.option("section"), wording.option("kind", "section")));
    if (!viewpoint.empty() && kind != PlotKind::space)
      throw UsageError(fmt::format("{} goes with {}", wording.option("view"), wording.option("kind", "3d")));
    if (random.stochastic && kind != PlotKind::time && kind != PlotKind::phase)
      throw UsageError(
          fmt::format("{} goes with {} or phase", wording.option("stochastic"), wording.option("kind", "time")));
    if (backward && kind != PlotKind::phase)
      throw UsageError(fmt::format("{} goes with {}", wording.option("backward"), wording.option("kind", "phase")));
    data.check(wording);
    if (data.is_given() && kind != PlotKind::time && kind != PlotKind::phase)
      throw UsageError(fmt::format("data go with {} or phase", wording.option("kind", "time")));
    const Format format = client.result.format;
    if (format == Format::data && kind == PlotKind::network)
      throw UsageError("a network diagram has no axes, and so no data to give");
    if (format == Format::data && kind == PlotKind::space)
      throw UsageError("a view in three dimensions has no flat axes, and so no data to give",
                       "simulate gives the run's numbers");
    PlotOptions options{.logarithmic_time = logarithmic_time, .wording = wording};
    if (kind == PlotKind::network) {
      const PreparedModel prepared = shared.in_symbols(client);
      client.begin("drawing");
      client.write(figure_as(network_plot(prepared.model(), options), format));
      return {};
    }
    const ModelFile file = client.model_file();
    Runnable job = shared.runnable(client, file);
    PictureRequest wanted = picture_request(job.prepared, kind, wording);
    if (data.is_given()) {
      wanted.data = std::make_shared<const DataSet>(data.read(job.prepared.source(), file, wording));
      for (const Diagnostic& warning : wanted.data->warnings) client.tell(warning);
      if (!job.settings.end) job.settings.end = end_to_show(*wanted.data, job.prepared);
    }
    if (!viewpoint.empty()) options.viewpoint = read_viewpoint(job.prepared, viewpoint, wording);
    wanted.section_end = job.settings.end;
    job.settings.seeks_chaos = false;
    job.settings.progress = client.begin("running");
    constexpr std::size_t usual_runs = 200;
    if (random.stochastic)
      wanted.random = RandomRuns{random.announced_seed(client), random.runs.value_or(usual_runs), shared.threads,
                                 random.system_size};
    const Drawn drawn = kind == PlotKind::time ? draw_against_time(job, wanted, options)
                                               : draw_in_state_space(job, kind, wanted, options);
    client.write(figure_as(drawn.figure, format));
    return outcome_of_run(client, drawn.result);
  }

  [[nodiscard]] PlotKind implied_kind() const {
    if (!section.empty()) return PlotKind::section;
    if (!viewpoint.empty() || split_list(axes).size() == 3) return PlotKind::space;
    return axes.empty() ? PlotKind::time : PlotKind::phase;
  }

  [[nodiscard]] PictureRequest picture_request(const PreparedModel& prepared, PlotKind kind,
                                               const Wording& wording) const {
    if (logarithmic && linear)
      throw UsageError(fmt::format("{} and {} rule each other out", wording.option("log"), wording.option("linear")));
    PictureRequest wanted{.axes = named_axes(prepared.model(), axes, wording, kind == PlotKind::space),
                          .runs_backward = backward};
    if (!section.empty()) wanted.section = read_section(prepared, section, wording);
    if (logarithmic || linear) wanted.logarithmic = logarithmic;
    wanted.layers = layers_without(hidden, wording);
    if (selection.empty()) return wanted;
    const auto [names, values] = selected_columns(prepared, selection, wording);
    for (std::size_t i = 0; i < names.size(); ++i) wanted.columns.push_back({values[i], names[i]});
    return wanted;
  }

  ModelOptions shared;
  RandomOptions random;
  DataOptions data;
  std::optional<PlotKind> given_kind;
  std::string axes, section, viewpoint;
  std::vector<std::string> selection, hidden;
  bool logarithmic = false, linear = false, logarithmic_time = false, backward = false;
};

}  // namespace

Capability plot_capability() {
  return {.name = "plot",
          .summary = "A picture, as SVG, PNG or PDF",
          .offers = {{Format::svg}, {Format::png}, {Format::pdf}, picture_data_offer},
          .make = make_request<PlotRequest>,
          .help_for_file = "The picture: .svg, .png or .pdf",
          .needs_ending = true};
}

}  // namespace rxn::engine
