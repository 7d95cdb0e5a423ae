#include "lang/exchange/sbml_reader.hpp"

#include <algorithm>
#include <mutex>

#include <filesystem>
#include "lang/exchange/sbml/translation.hpp"
#include "lang/model/boundary.hpp"
#include "lang/model/values.hpp"
#include "lang/support/archive.hpp"
#include "lang/support/decoding.hpp"
#include "lang/support/plugin.hpp"
#include "lang/support/unicode.hpp"

namespace rxn {
namespace {

Place line_in(const Source& source, std::size_t line) {
  return line == 0 ? Place() : Place(Span::of(source, trim(source.line_text(line))));
}

sbml::Translation ask_libsbml(const Source& source, const FileLoader& loader, const sbml::Revision* revision) {
  const auto note = ArchiveNote::at_end_of(source.text());
  // The documents that it refers to lie beside it in its archive.
  const std::string path =
      note && !source.name().ends_with("/" + note->entry) ? source.name() + "/" + note->entry : source.name();
  const sbml::Request request{source.text(), path, [&](const std::string& other) { return decode_text(loader(other)); },
                              revision};
  sbml::Translation translation;
  {
    // libSBML has global registries.
    static std::mutex one_at_a_time;
    const std::scoped_lock lock(one_at_a_time);
    RXN_PLUGIN_FUNCTION("rxnrun-sbml", rxn_translate_sbml)(&request, &translation);
  }
  if (!translation.error.empty())
    throw InputError(Diagnostic{line_in(source, translation.error_line), translation.error});
  return translation;
}

}  // namespace

void find_amounts(Model& model, const std::vector<std::string>& sbml_species) {
  const std::set<std::string_view> names(sbml_species.begin(), sbml_species.end());
  for (auto* list : {&model.species, &model.parameters}) {
    for (Quantity& quantity : *list) quantity.is_amount = false;
  }
  const Model written_out = with_formulas_written_out(model);
  const Values values = work_out_values(written_out);
  const auto may_be_amount = [&](const Quantity& quantity) {
    return names.contains(quantity.name()) && !quantity.history && values.at_start(quantity.symbol) >= 0;
  };
  for (Quantity& parameter : model.parameters) parameter.is_amount = may_be_amount(parameter);
  std::vector<bool> candidates;
  for (const Quantity& species : model.species) candidates.push_back(may_be_amount(species));
  const std::vector<Interval> parameters(values.parameters.begin(), values.parameters.end());
  const std::vector<bool> amounts = non_negative_species(written_out, parameters, std::move(candidates));
  for (std::size_t i = 0; i < model.species.size(); ++i) model.species[i].is_amount = amounts[i];
}

std::optional<std::string> revised_sbml(const Source& source, const ReadOptions& options, const Model& model) {
  const Model written_out = with_formulas_written_out(model);
  const Values values = work_out_values(written_out);
  sbml::Revision revision;
  if (written_out.end_time) revision.end_time = values.at_start(*written_out.end_time);
  for (const std::string& setting : options.settings) {
    const Expr target = read_setting(model, setting, options.wording).target;
    // The initial assignment that would be replaced holds the history too.
    if (model.quantity(target).history) return std::nullopt;
    std::string id = target.name();
    std::erase(id, '`');
    revision.values[id] = values.at_start(target);
  }
  std::string text = ask_libsbml(source, options.loader, &revision).text;
  return text.empty() ? std::nullopt : std::optional(std::move(text));
}

Reading read_sbml(const std::shared_ptr<const Source>& source, const ReadOptions& options) {
  sbml::Translation translation = ask_libsbml(*source, options.loader, nullptr);
  const ArchiveNote note = ArchiveNote::at_end_of(source->text()).value_or(ArchiveNote());
  if (note.has_changes)
    translation.warnings.push_back(
        {0, "the archive's SED-ML changes the model before it runs it, and those changes are not applied"});
  try {
    Model model = read_rxn(std::make_shared<const Source>(source->name(), translation.text), options).model;
    if (note.end_time > 0) model.end_time = Expr::from_double(note.end_time);
    find_amounts(model, translation.species);
    model.sources.insert(model.sources.begin(), source);
    const std::set<std::string> reversible(translation.reversible.begin(), translation.reversible.end());
    for (Reaction& reaction : model.reactions)
      reaction.is_net = reaction.name && reversible.contains(reaction.name->name());
    std::vector<Diagnostic> warnings;
    for (const auto& [line, message] : translation.warnings) {
      if (warnings.size() < options.most_warnings)
        warnings.push_back({line_in(*source, line), message, "", Severity::warning});
    }
    return {std::move(model), std::move(warnings), std::move(translation.species),
            std::move(translation.concentrations)};
  } catch (const UsageError&) {
    throw;
  } catch (const InputError& error) {
    // Each statement stands on the line of the element that it came from.
    std::vector<Diagnostic> diagnostics;
    for (const Diagnostic& each : error.diagnostics())
      diagnostics.push_back({line_in(*source, each.place.line), each.message});
    throw InputError(std::move(diagnostics));
  }
}

}  // namespace rxn
