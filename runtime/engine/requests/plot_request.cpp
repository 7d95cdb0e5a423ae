#include <fmt/format.h>

#include "runtime/engine/requests/arguments.hpp"
#include "runtime/engine/requests/capabilities.hpp"
#include "runtime/engine/requests/hidden_layers.hpp"
#include "runtime/engine/requests/model_options.hpp"
#include "runtime/engine/requests/random_options.hpp"
#include "runtime/engine/requests/run_outcome.hpp"
#include "runtime/output/plots/plots.hpp"

namespace rxn::engine {
namespace {

enum class PlotKind : std::uint8_t { time, phase, contours, network };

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

Drawn draw_in_plane(const Runnable& job, PlotKind kind, const PictureRequest& wanted, const PlotOptions& options) {
  const Study whole = study(job.kernel(), job.values(), job.settings);
  if (kind == PlotKind::contours)
    return {contour_plot(trace_contours(job.kernel(), whole, job.settings, wanted), options), whole.run.result,
            std::nullopt};
  const PhasePortrait portrait = phase_portrait(job.kernel(), whole, job.settings, wanted);
  if (wanted.runs_backward && !portrait.flow)
    throw InputError("only a phase plane of two species, whose rates depend on those two alone, can be run backward");
  return {phase_plot(portrait, options), whole.run.result, portrait.view.random};
}

struct PlotRequest final : Request {
  void declare(OptionList& options) override {
    shared.declare(options);
    options.choice("kind", "KIND", "time (the default), phase, contours or network",
                   {"time", "phase", "contours", "network"},
                   [this](std::size_t choice) { given_kind = static_cast<PlotKind>(choice); });
    options.text("axes", "R,F", "The species of the plane, or the one of a phase line", axes);
    options.texts("select", "A,B", "The curves of a time plot", selection);
    random.declare(options, "The runs behind the band; 200 by default");
    options.flag("log", "Logarithmic amounts", logarithmic);
    options.flag("linear", "Linear amounts, even for a run with spikes", linear);
    options.flag("log_time", "Logarithmic time", logarithmic_time);
    options.flag("backward", "Also follow each trajectory of the phase plane into the past", backward);
    declare_hidden_layers(options, hidden);
  }

  Outcome answer(Client& client) const override {
    const Wording& wording = client.wording();
    random.check(wording);
    const PlotKind kind = given_kind.value_or(axes.empty() ? PlotKind::time : PlotKind::phase);
    if (random.stochastic && kind != PlotKind::time && kind != PlotKind::phase)
      throw UsageError(
          fmt::format("{} goes with {} or phase", wording.option("stochastic"), wording.option("kind", "time")));
    if (backward && kind != PlotKind::phase)
      throw UsageError(fmt::format("{} goes with {}", wording.option("backward"), wording.option("kind", "phase")));
    const Format format = client.result.format;
    if (format == Format::data && kind == PlotKind::network)
      throw UsageError("a network diagram has no axes, and so no data to give");
    const PlotOptions options{.logarithmic_time = logarithmic_time, .wording = wording};
    if (kind == PlotKind::network) {
      const PreparedModel prepared = shared.in_symbols(client);
      client.begin("drawing");
      client.write(figure_as(network_plot(prepared.model(), options), format));
      return {};
    }
    Runnable job = shared.runnable(client);
    PictureRequest wanted = picture_request(job.prepared, wording);
    job.settings.progress = client.begin("running");
    constexpr std::size_t usual_runs = 200;
    if (random.stochastic)
      wanted.random = RandomRuns{random.announced_seed(client), random.runs.value_or(usual_runs), shared.threads,
                                 random.system_size};
    const Drawn drawn =
        kind == PlotKind::time ? draw_against_time(job, wanted, options) : draw_in_plane(job, kind, wanted, options);
    client.write(figure_as(drawn.figure, format));
    return outcome_of_run(client, drawn.result);
  }

  [[nodiscard]] PictureRequest picture_request(const PreparedModel& prepared, const Wording& wording) const {
    if (logarithmic && linear)
      throw UsageError(fmt::format("{} and {} rule each other out", wording.option("log"), wording.option("linear")));
    PictureRequest wanted{.axes = named_axes(prepared.model(), axes, wording), .runs_backward = backward};
    if (logarithmic || linear) wanted.logarithmic = logarithmic;
    wanted.layers = layers_without(hidden, wording);
    if (selection.empty()) return wanted;
    const auto [names, values] = selected_columns(prepared, selection, wording);
    for (std::size_t i = 0; i < names.size(); ++i) wanted.columns.push_back({values[i], names[i]});
    return wanted;
  }

  ModelOptions shared;
  RandomOptions random;
  std::optional<PlotKind> given_kind;
  std::string axes;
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
