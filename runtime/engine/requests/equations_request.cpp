#include "runtime/engine/requests/capabilities.hpp"
#include "runtime/engine/requests/model_options.hpp"
#include "runtime/output/report/json.hpp"
#include "runtime/output/report/latex.hpp"
#include "runtime/output/report/text_derivation.hpp"

namespace rxn::engine {
namespace {

struct EquationsRequest final : Request {
  void declare(OptionList& options) override {
    shared.declare(options);
    options.flag("explain", "Show the working at each equilibrium, in symbols", explains);
  }

  Outcome answer(Client& client) const override {
    const PreparedModel prepared = shared.in_symbols(client);
    const Model& model = prepared.model();
    // Nothing here needs the end time, but a wrong one is still refused.
    std::ignore = shared.end_to_write(model, client.wording());
    client.begin("deriving");
    const Values* values = prepared.values_if_given();
    Effort effort = shared.effort;
    effort.keeps_working = explains || client.result.format == Format::latex;
    const Derivation result = derive(prepared.source(), values, effort);
    switch (client.result.format) {
      case Format::json: client.write(derivation_json(model, result)); break;
      case Format::latex: client.write(derivation_latex(result, nullptr, explains)); break;
      default: client.write(derivation_text(model, result, values, client.result.style, explains));
    }
    return {};
  }

  ModelOptions shared;
  bool explains = false;
};

}  // namespace

Capability equations_capability() {
  return {.name = "equations",
          .summary = "The equations and the Jacobian, and what follows in symbols; needs no values",
          .offers = {{Format::text},
                     {Format::json, "Write JSON"},
                     {Format::latex, "Write LaTeX, with each term underbraced by its reaction"}},
          .make = make_request<EquationsRequest>};
}

}  // namespace rxn::engine
