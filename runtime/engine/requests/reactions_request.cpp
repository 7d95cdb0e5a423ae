#include "lang/exchange/realisation.hpp"
#include "lang/exchange/rxn_writer.hpp"
#include "runtime/engine/requests/capabilities.hpp"
#include "runtime/engine/requests/model_options.hpp"

namespace rxn::engine {
namespace {

struct ReactionsRequest final : Request {
  void declare(OptionList& options) override { shared.declare(options); }

  Outcome answer(Client& client) const override {
    const PreparedModel prepared = shared.in_symbols(client);
    Model model = prepared.model();
    if (const auto end = shared.end_to_write(model, client.wording()))
      model.end_time = prepared.source().written_out(*end);
    client.begin("deriving");
    client.write(write_rxn(as_reactions(model, prepared.values_if_given())));
    return {};
  }

  ModelOptions shared;
};

}  // namespace

Capability reactions_capability() {
  return {.name = "reactions",
          .summary = "Mass-action reactions that have the model's equations",
          .offers = {{Format::rxn}},
          .make = make_request<ReactionsRequest>};
}

}  // namespace rxn::engine
