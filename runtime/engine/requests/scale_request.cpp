#include "runtime/engine/requests/capabilities.hpp"
#include "runtime/engine/requests/model_options.hpp"
#include "runtime/output/report/recast_text.hpp"

namespace rxn::engine {
namespace {

struct ScaleRequest final : Request {
  void declare(OptionList& options) override { shared.declare(options); }

  Outcome answer(Client& client) const override {
    const PreparedModel prepared = shared.in_symbols(client);
    // Events are carried over in numbers.
    const Values* values = prepared.model().events.empty() ? prepared.values_if_given() : &prepared.values();
    Model model = prepared.model();
    if (const auto end = shared.end_to_write(model, client.wording()))
      model.end_time = prepared.source().written_out(*end);
    client.begin("deriving");
    client.write(scaling_text(scale(SharedModel(std::move(model)), values, shared.effort)));
    return {};
  }

  ModelOptions shared;
};

}  // namespace

Capability scale_capability() {
  return {.name = "scale",
          .summary = "The model without dimensions, with as few parameters as scaling allows",
          .offers = {{Format::rxn}},
          .make = make_request<ScaleRequest>};
}

}  // namespace rxn::engine
