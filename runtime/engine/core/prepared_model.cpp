#include "runtime/engine/core/prepared_model.hpp"

#include "lang/exchange/read_model.hpp"
#include "lang/exchange/sbml_reader.hpp"
#include "lang/model/checks.hpp"

namespace rxn::engine {
namespace {

bool have_same_amounts(const Model& first, const Model& second) {
  return std::ranges::equal(first.species, second.species, {}, &Quantity::is_amount, &Quantity::is_amount) &&
         std::ranges::equal(first.parameters, second.parameters, {}, &Quantity::is_amount, &Quantity::is_amount);
}

}  // namespace

PreparedModel::PreparedModel(Reading reading)
    : source_(std::move(reading.model)),
      notes_(std::make_shared<const Notes>(Notes{std::move(reading.warnings), std::move(reading.sbml_species)})) {}

PreparedModel::PreparedModel(Kernel compiled, std::shared_ptr<const Notes> notes)
    : source_(compiled.source()), notes_(std::move(notes)) {
  kernel_.get([&] { return std::move(compiled); });
}

PreparedModel PreparedModel::with_values(const std::vector<ValueChange>& changes) const {
  if (changes.empty()) return *this;
  PreparedModel changed(kernel().with_values(changes), notes_);
  if (notes_->sbml_species.empty()) return changed;
  Model judged = changed.model();
  find_amounts(judged, notes_->sbml_species);
  if (have_same_amounts(judged, model())) return changed;
  return PreparedModel({std::move(judged), notes_->warnings, notes_->sbml_species});
}

PreparedModel PreparedModel::with_settings(const std::vector<std::string>& settings, const Wording& wording) const {
  std::vector<ValueChange> changes;
  for (const std::string& setting : settings) changes.push_back(read_setting(model(), setting, wording));
  return with_values(changes);
}

const Kernel& PreparedModel::kernel() const {
  return kernel_.get([&] { return Kernel(source_); });
}

const Values& PreparedModel::values() const {
  return values_.get([&] { return work_out_values(model()); });
}

const Values* PreparedModel::values_if_given() const {
  const auto has_value = [](const Quantity& parameter) { return parameter.value.has_value(); };
  return std::ranges::all_of(model().parameters, has_value) ? &values() : nullptr;
}

const std::vector<Diagnostic>& PreparedModel::warnings_of_dynamics() const {
  return warnings_of_dynamics_.get([&] {
    std::vector<Diagnostic> warnings;
    const Values& start = values();
    if (format_of(*model().sources.front()) == ModelFormat::rxn) warn_of_dynamics(model(), start, warnings);
    return warnings;
  });
}

Expr PreparedModel::read_expression(const std::string& text, std::string_view option) const {
  return source_.written_out(read_argument(model(), text, option));
}

}  // namespace rxn::engine
