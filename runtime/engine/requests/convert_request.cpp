#include "lang/exchange/read_model.hpp"
#include "lang/exchange/rxn_writer.hpp"
#include "lang/exchange/sbml_reader.hpp"
#include "lang/exchange/sbml_writer.hpp"
#include "runtime/engine/requests/capabilities.hpp"
#include "runtime/engine/requests/model_options.hpp"

namespace rxn::engine {
namespace {

struct ConvertRequest final : Request {
  void declare(OptionList& options) override { shared.declare(options); }

  Outcome answer(Client& client) const override {
    const bool to_sbml = client.result.format == Format::sbml;
    const ModelFile file = client.model_file();
    Model model = shared.as_written(client, file, to_sbml);
    if (const auto end = shared.end_to_write(model, client.wording())) {
      model.end_time = end;
      model.end_time_origin = {};
    }
    client.begin("writing");
    std::optional<std::string> text;
    if (to_sbml && format_of(*file.source) == ModelFormat::sbml) {
      text = revised_sbml(*file.source, shared.read_options(file.loader, client.wording(), true), model);
      if (!text) client.note("with these settings the SBML is written anew, without its units, notes and annotations");
    }
    client.write(text ? *text : (to_sbml ? write_sbml(model) : write_rxn(model)));
    return {};
  }

  ModelOptions shared;
};

}  // namespace

Capability convert_capability() {
  return {.name = "convert",
          .summary = "The model as .rxn or SBML",
          .offers = {{Format::rxn}, {Format::sbml}},
          .make = make_request<ConvertRequest>,
          .help_for_file = "The new file: .rxn, .xml or .sbml",
          .needs_ending = true};
}

}  // namespace rxn::engine
