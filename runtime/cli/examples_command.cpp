#include <fmt/format.h>

#include "examples/examples.hpp"
#include "lang/model/read.hpp"
#include "runtime/cli/commands.hpp"
#include "runtime/cli/terminal.hpp"

namespace rxn::cli {
namespace {

std::string list_examples(TerminalStyle style) {
  TextPage page(style);
  TextPage::Rows rows;
  for (const EmbeddedFile& file : example_files()) {
    const Model model = read_rxn(std::make_shared<const Source>(std::string(file.name), std::string(file.text))).model;
    rows.push_back({std::string(file.name), page.text(model.title)});
  }
  page.heading("Examples", "each builds on those before it");
  page.table(rows);
  page.heading("To try one");
  page.line("rxnrun examples rabbits_foxes > model.rxn");
  page.line("rxnrun model.rxn");
  return page.take();
}

}  // namespace

ExitStatus examples_command(const Options& options) {
  std::string_view name = options.example;
  if (name.ends_with(".rxn")) name.remove_suffix(4);
  const EmbeddedFile* file = find_file(example_files(), name);
  if (!name.empty() && file == nullptr) {
    throw UsageError(fmt::format("there is no example '{}'", name),
                     suggest_name(name, file_names(example_files()), "'rxnrun examples' lists them"));
  }
  Output output(options.output);
  output.write(file != nullptr ? std::string(file->text) : list_examples(style_for(output)));
  output.commit();
  return done;
}

}  // namespace rxn::cli
