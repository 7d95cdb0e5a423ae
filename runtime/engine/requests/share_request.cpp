#include <fmt/format.h>
#include <fmt/ranges.h>

#include "lang/exchange/read_model.hpp"
#include "runtime/engine/requests/capabilities.hpp"
#include "runtime/engine/requests/handout.hpp"
#include "runtime/engine/requests/hidden_layers.hpp"
#include "runtime/engine/requests/model_options.hpp"

namespace rxn::engine {
namespace {

struct ShareRequest final : Request {
  void declare(OptionList& options) override {
    shared.declare(options);
    declare_hidden_layers(options, hidden);
  }

  Outcome answer(Client& client) const override {
    ModelFile file = client.model_file();
    const Runnable job = shared.runnable(client, file);
    std::vector<Expr> preset;
    for (const std::string& setting : shared.settings)
      preset.push_back(read_setting(job.model(), setting, client.wording()).target);
    std::filesystem::path name = file.source->name() == "<stdin>" ? "model" : file.source->name();
    const std::string text = text_with_present_values(file, job.prepared, preset);
    file.source = std::make_shared<const Source>(name.replace_extension(".rxn").string(), text);
    const PortableModel portable(file, {});
    std::size_t size = text.size();
    for (const auto& [used, content] : portable.files) size += content.size();
    if (size > most_page_text)
      throw InputError(fmt::format("the model is larger than the page's limit of {} MB", most_page_text >> 20U));
    std::string state =
        address_part("name", name.filename().string()) + address_part("model", text) + portable.files_in_address();
    if (job.settings.end) state += address_part("to", fmt::format("{}", *job.settings.end));
    for (const auto& [option, value] : shared.solver_options()) state += address_part("solver", option + "=" + value);
    if (!hidden.empty()) {
      std::ignore = layers_without(hidden, client.wording());
      const std::vector<std::string> names = split_list(fmt::format("{}", fmt::join(hidden, ",")));
      state += address_part("hide", fmt::format("{}", fmt::join(names, ",")));
    }
    const std::string page = handout(state);
    client.begin("writing");
    client.write(page);
    return {};
  }

  ModelOptions shared;
  std::vector<std::string> hidden;
};

}  // namespace

Capability share_capability() {
  return {.name = "share",
          .summary = "The live page with the model in it, as one file that computes in any browser",
          .offers = {{Format::html}},
          .make = make_request<ShareRequest>,
          .help_for_file = "The page: .html",
          .needs_ending = true};
}

}  // namespace rxn::engine
