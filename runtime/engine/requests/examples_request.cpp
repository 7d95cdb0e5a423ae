#include <fmt/format.h>

#include "examples/examples.hpp"
#include "lang/model/read.hpp"
#include "runtime/engine/requests/capabilities.hpp"
#include "runtime/output/report/text_page.hpp"

namespace rxn::engine {
namespace {

std::string list_examples(const TerminalStyle& style, const std::vector<std::string>& steps) {
  TextPage page(style);
  TextPage::Rows rows;
  for (const EmbeddedFile& file : example_files()) {
    const Model model = read_rxn(std::make_shared<const Source>(std::string(file.name), std::string(file.text))).model;
    rows.push_back({std::string(file.name), page.text(model.title)});
    const std::string table = fmt::format("{}.csv", file.name);
    if (find_file(example_tables(), table) != nullptr) rows.push_back({table, "Its data"});
  }
  page.heading("Examples", "each builds on those before it");
  page.table(rows);
  if (!steps.empty()) page.heading("To try one");
  for (const std::string& step : steps) page.line(step);
  return page.take();
}

struct ExamplesRequest final : Request {
  void declare(OptionList& options) override {
    options.add({Option::Kind::operand, "name", "NAME", "The example to print",
                 [this](const std::string& given) { name = given; }});
  }

  Outcome answer(Client& client) const override {
    std::string_view stem = name;
    if (stem.ends_with(".rxn")) stem.remove_suffix(4);
    const EmbeddedFile* file = find_file(stem.ends_with(".csv") ? example_tables() : example_files(), stem);
    if (!stem.empty() && file == nullptr) {
      throw UsageError(fmt::format("there is no example '{}'", stem),
                       suggest_name(stem, file_names(example_files()),
                                    client.wording()({"'{}' lists them", {Control::command("examples")}})));
    }
    client.begin("reading");
    client.write(file != nullptr ? std::string(file->text) : list_examples(client.result.style, client.first_steps()));
    return {};
  }

  std::string name;
};

}  // namespace

Capability examples_capability() {
  return {.name = "examples",
          .summary = "List the built-in examples, or print one",
          .offers = {},
          .make = make_request<ExamplesRequest>,
          .takes_model = false};
}

}  // namespace rxn::engine
