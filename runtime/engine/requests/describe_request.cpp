#include "runtime/engine/requests/capabilities.hpp"
#include "runtime/engine/requests/handout.hpp"
#include "runtime/engine/requests/model_options.hpp"
#include "runtime/output/report/description_json.hpp"
#include "runtime/output/report/model_math.hpp"

namespace rxn::engine {
namespace {

struct DescribeRequest final : Request {
  void declare(OptionList& options) override {
    shared.declare(options);
    options.flag("needs_values", "Refuse a model with a parameter that has no value", needs_values);
    options.flag("trees", "Also give the equations and the Jacobian as expression trees", with_trees);
    options.flag("sources", "Also give the model's text, and that of the files that it uses", with_sources);
  }

  Outcome answer(Client& client) const override {
    const PreparedModel prepared = needs_values ? shared.runnable(client).prepared : shared.in_symbols(client);
    client.begin("reading");
    const Values* values = prepared.values_if_given();
    if (values != nullptr) client.keep_equations(prepared);
    if (client.result.format == Format::latex) {
      client.write(model_math(prepared.source(), values));
      return {};
    }
    Description description{prepared.source(), values, with_trees};
    if (with_sources) description.used_files = PortableModel(client.model_file(), {.needs_values = false}).files;
    client.write(description_json(description));
    return {};
  }

  ModelOptions shared;
  bool needs_values = false, with_trees = false, with_sources = false;
};

}  // namespace

Capability describe_capability() {
  return {.name = "describe",
          .summary = "The model as it was read, with no analysis",
          .offers = {{Format::json}, {Format::latex}},
          .make = make_request<DescribeRequest>,
          .is_for_programs = true};
}

}  // namespace rxn::engine
