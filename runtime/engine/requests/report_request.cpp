#include "runtime/engine/requests/capabilities.hpp"
#include "runtime/engine/requests/lesson.hpp"
#include "runtime/engine/requests/model_options.hpp"
#include "runtime/engine/requests/run_outcome.hpp"
#include "runtime/output/report/json.hpp"
#include "runtime/output/report/latex.hpp"
#include "runtime/output/report/text_report.hpp"

namespace rxn::engine {
namespace {

struct ReportRequest final : Request {
  void declare(OptionList& options) override {
    shared.declare(options);
    options.flag("explain", "Show the working: the factors, the Jacobian at each point, its polynomial and the test",
                 explains);
  }

  Outcome answer(Client& client) const override {
    Runnable job = shared.runnable(client);
    job.settings.progress = client.begin("running");
    const Format format = client.result.format;
    job.settings.effort.keeps_working =
        format == Format::html || format == Format::latex || (explains && format == Format::text);
    const Study result = study(job.kernel(), job.values(), job.settings);
    switch (format) {
      case Format::latex: client.write(derivation_latex(result.derivation, &result, explains)); break;
      case Format::json: client.write(report_json(result)); break;
      case Format::html:
        client.write(lesson_with_pictures(job.kernel(), result, job.settings, client.wording()));
        break;
      default: client.write(report_text(result, client.result.style, {client.result.is_terminal, explains}));
    }
    return outcome_of_run(client, result.run.result);
  }

  ModelOptions shared;
  bool explains = false;
};

}  // namespace

Capability report_capability() {
  return {.name = "report",
          .summary = "Equations, equilibria, stability and a run; the default command",
          .offers = {{Format::text},
                     {Format::json, "Write JSON"},
                     {Format::html},
                     {Format::latex, "Write the derivation and its working as LaTeX"}},
          .make = make_request<ReportRequest>,
          .help_for_file = "Write to a file; one that ends in .html is a lesson page with pictures"};
}

}  // namespace rxn::engine
