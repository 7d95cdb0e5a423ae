#include "lang/model/read.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "lang/model/build.hpp"
#include "lang/model/checks.hpp"
#include "lang/model/expression_reader.hpp"
#include "lang/model/rate_slips.hpp"
#include "lang/model/twins.hpp"
#include "lang/model/typing_slips.hpp"
#include "lang/model/unknown_names.hpp"
#include "lang/model/values.hpp"
#include "lang/support/decoding.hpp"
#include "lang/support/unicode.hpp"
#include "lang/symbolic/transform.hpp"

namespace rxn {
namespace {

/// A longer model was written by a program. It has no slips of the hand, and must be read quickly.
constexpr std::size_t most_typed_statements = 2000;

const Quantity& known_quantity(const Model& model, std::string_view name, std::string_view option) {
  const Quantity* found = model.find(quoted_if_reserved(canonical_name(decode_text(std::string(name)))));
  if (found != nullptr) return *found;
  throw UsageError(fmt::format("{}: the model has no '{}'", option, name), suggest_name(name, model.names()));
}

/// π is a good name for a rate, and otherwise the number.
void read_unset_pi_as_number(Model& model) {
  const Quantity* pi = model.find("π");
  if (pi == nullptr || !pi->symbol.is(Role::parameter) || pi->value) return;
  std::vector<Expr> renumbered;
  std::vector<Quantity> all = std::exchange(model.parameters, {});
  for (Quantity& parameter : all) {
    renumbered.push_back(parameter.name() == "π"
                             ? Expr::pi()
                             : Expr::symbol(Role::parameter, model.parameters.size(), parameter.name()));
    parameter.symbol = renumbered.back();
    if (parameter.symbol.is(Role::parameter)) model.parameters.push_back(std::move(parameter));
  }
  const auto renumber = [&](Expr& expr, const Origin&) { expr = substitute(expr, Role::parameter, renumbered); };
  model.for_each_expression(renumber);
  for (Reaction& reaction : model.reactions) {
    for (Participant& reactant : reaction.reactants) renumber(reactant.symbol, {});
    for (Participant& product : reaction.products) renumber(product.symbol, {});
  }
  for (Event& event : model.events) {
    for (Assignment& assignment : event.assignments) renumber(assignment.target, {});
  }
}

}  // namespace

Reading read_rxn(const std::shared_ptr<const Source>& source, const ReadOptions& options) {
  ErrorList errors(options.most_errors);
  Program program(source, options.loader, errors);
  Reading reading;
  Model& model = reading.model;
  model = build_model(program, errors, reading.warnings);
  if (errors.empty() && model.species.empty() && model.formulas.empty() && model.events.empty()) {
    errors.add(Diagnostic{Span{source.get()}, "the model has no reactions or equations", "write one, such as R -a-> 2R"}
                   .with_advice({"; '{}' lists models to start from", {Control::command("examples")}}));
  }
  const bool is_whole = errors.empty();
  try {
    apply_settings(model, options);
  } catch (const UsageError&) {
    if (is_whole) throw;
  }
  if (options.needs_values) report_missing_values(model, program, errors);
  check_definitions(model, errors);
  const bool is_typed = program.statements().size() <= most_typed_statements;
  std::vector<Diagnostic> slips;
  if (is_typed) warn_of_misread_statements(model, program, slips);
  // Such a slip may be the cause of the errors.
  for (std::size_t i = 0; !errors.empty() && i < std::min(slips.size(), options.most_warnings); ++i)
    errors.add(slips[i]);
  errors.throw_if_any();
  read_unset_pi_as_number(model);
  for (const auto warn : {warn_of_misread_arithmetic, warn_of_twins, warn_of_frozen_values, warn_of_whole_fluxes}) {
    if (is_typed) warn(model, program, slips);
  }
  std::ranges::stable_sort(slips, {}, [](const Diagnostic& slip) { return slip.place.line; });
  std::ranges::move(slips, std::back_inserter(reading.warnings));
  if (reading.warnings.size() > options.most_warnings) reading.warnings.resize(options.most_warnings);
  warn_of_unused_values(model, reading.warnings);
  return reading;
}

Expr read_argument(const Model& model, const std::string& text, std::string_view option) {
  const Source source("", text);
  const Scope scope;
  ExpressionReader reader(
      [&](const std::string& name, const Origin&) -> const Quantity& { return known_quantity(model, name, option); });
  try {
    const syntax::Node node = syntax::parse_expression(source);
    Expr expr = reader.read({&node, &scope});
    if (!expr.has_delay()) return expr;
    throw InputError(
        Diagnostic{{}, "a delay is not supported", "give it a name in the model, as in before := " + text});
  } catch (const UsageError&) {
    throw;
  } catch (const InputError& error) {
    throw UsageError(fmt::format("{}: in '{}', {}", option, text, error.what()), error.diagnostics().front().help);
  }
}

const Quantity& settable_quantity(const Model& model, std::string_view name, std::string_view option) {
  name = trim(name);
  if (name.ends_with("(0)")) name.remove_suffix(3);
  const Quantity& quantity = known_quantity(model, name, option);
  if (quantity.symbol.is(Role::formula)) {
    throw UsageError(fmt::format("{}: '{}' is a formula, so it cannot be set", option, name), "set the names in it");
  }
  return quantity;
}

ValueChange read_setting(const Model& model, const std::string& setting, const Wording& wording) {
  const std::string option = wording.option("set");
  const auto equals = setting.find('=');
  if (equals == std::string::npos)
    throw UsageError(fmt::format("{}: '{}' has no value", option, setting), "write " + wording.option("set", "a=4"));
  const std::string_view name = trim(std::string_view(setting).substr(0, equals));
  const bool concentration = name.starts_with('[') && name.ends_with(']');
  const Quantity& quantity = settable_quantity(model, concentration ? name.substr(1, name.size() - 2) : name, option);
  const Expr value = read_argument(model, setting.substr(equals + 1), option);
  return {quantity.symbol, concentration ? value * quantity.compartment.value_or(1) : value};
}

void apply_settings(Model& model, const ReadOptions& options) {
  for (const std::string& setting : options.settings) model.set_value(read_setting(model, setting, options.wording));
}

}  // namespace rxn
