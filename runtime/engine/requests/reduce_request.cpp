#include "runtime/engine/requests/arguments.hpp"
#include "runtime/engine/requests/capabilities.hpp"
#include "runtime/engine/requests/model_options.hpp"
#include "runtime/output/report/recast_text.hpp"

namespace rxn::engine {
namespace {

struct ReduceRequest final : Request {
  void declare(OptionList& options) override {
    shared.declare(options);
    options.texts("fast", "ES", "The species to hold at their quasi-steady state", fast);
  }

  Outcome answer(Client& client) const override {
    Runnable job = shared.runnable(client);
    const std::string option = client.wording().option("fast");
    const std::vector<std::size_t> species = named_species(job.model(), fast, option);
    if (species.empty())
      throw UsageError(fmt::format("reduce needs {} with the species that settle quickly", option),
                       "a complex is such a species");
    job.settings.progress = client.begin("running");
    Reduction reduction = reduce(job.prepared.source(), job.values(), species, shared.effort);
    if (job.settings.end) reduction.model.end_time = Expr::from_double(*job.settings.end);
    const RunSettings settings = job.settings.run_to(end_time(job.kernel(), job.values(), job.settings).time);
    const ReductionCheck check = check_reduction(reduction, job.kernel(), job.values(), settings);
    if (check.is_poor())
      client.tell({{},
                   "the reduced model is a poor match for the full one at these values",
                   "its opening comment says how poor",
                   Severity::warning});
    client.write(reduction_text(reduction, check));
    return {};
  }

  ModelOptions shared;
  std::vector<std::string> fast;
};

}  // namespace

Capability reduce_capability() {
  return {.name = "reduce",
          .summary = "The model with its fast species at their quasi-steady state",
          .offers = {{Format::rxn}},
          .make = make_request<ReduceRequest>};
}

}  // namespace rxn::engine
