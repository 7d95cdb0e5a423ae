#include "lang/model/checks.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "lang/model/boundary.hpp"
#include "lang/model/delays.hpp"
#include "lang/support/codes.hpp"
#include "lang/support/limits.hpp"
#include "lang/symbolic/print.hpp"
#include "lang/symbolic/transform.hpp"

namespace rxn {
namespace {

/// `N0` is likely meant as the start of N.
std::string advise_on_unused(const std::string& name, const Model& model) {
  for (const std::string_view mark : {"0", "_0", "₀", "_init", "_initial", "_start"}) {
    const Quantity* species = name.ends_with(mark) ? model.find(name.substr(0, name.size() - mark.size())) : nullptr;
    if (species != nullptr && species->symbol.is(Role::species) && !species->value)
      return fmt::format("to start '{0}' there, add the line {0} = {1}", species->name(), name);
  }
  // It can be a misspelling only of a name that has no value of its own.
  std::vector<std::string> without_value;
  for (const auto* list : {&model.species, &model.parameters}) {
    for (const Quantity& quantity : *list) {
      if (!quantity.value) without_value.push_back(quantity.name());
    }
  }
  return suggest_name(name, without_value, "use it in a rate, or remove it");
}

bool has_room(const std::vector<Diagnostic>& warnings) { return warnings.size() < limits::reported_warnings; }

void mark_parameters(const Expr& expr, std::vector<bool>& used) {
  if (expr.is(Role::parameter)) used[expr.index()] = true;
  if (!expr.has(Role::parameter)) return;
  for (const Expr& operand : expr.operands()) mark_parameters(operand, used);
}

/// A history that nothing reads, and a delay of what never changes.
void warn_of_idle_delays(Model& model, std::vector<Diagnostic>& warnings) {
  const auto changes = [&](const Expr& parameter) {
    return model.quantity(parameter).history || std::ranges::any_of(model.events, [&](const Event& event) {
             return std::ranges::count(event.assignments, parameter, &Assignment::target) > 0;
           });
  };
  bool has_any = false;
  std::vector<Expr> told;
  model.for_each_expression([&](const Expr& expr, const Origin& origin) {
    has_any = has_any || expr.has_delay();
    for (const Expr& delay : expr.has_delay() ? delays_in(expr) : std::vector<Expr>()) {
      if (!delay[0].is(Role::parameter) || changes(delay[0]) || !delay[1].varies() ||
          std::ranges::count(told, delay) > 0 || !has_room(warnings))
        continue;
      told.push_back(delay);
      warnings.push_back(
          origin
              .warning(fmt::format("'{}' never changes, so its delay has no effect", delay[0].name()),
                       fmt::format("the lag comes second, as in delay({}, {})", print(delay[1]), delay[0].name()))
              .with_code(Code::delay));
    }
  });
  for (const Quantity& species : model.species) {
    if (has_any || !species.history || !has_room(warnings)) continue;
    warnings.push_back(species.first_mention
                           .warning(fmt::format("nothing reads the history of '{}'", species.name()),
                                    fmt::format("a rate looks back with delay({}, lag)", species.name()))
                           .with_code(Code::delay));
  }
}

}  // namespace

void warn_of_unused_values(Model& model, std::vector<Diagnostic>& warnings) {
  warn_of_idle_delays(model, warnings);
  std::vector<bool> used(model.parameters.size());
  model.for_each_expression([&](const Expr& expr, const Origin&) { mark_parameters(expr, used); });
  for (const Reaction& reaction : model.reactions) {
    for (const Participant& reactant : reaction.reactants) mark_parameters(reactant.symbol, used);
    for (const Participant& product : reaction.products) mark_parameters(product.symbol, used);
  }
  for (const Event& event : model.events) {
    for (const Assignment& assignment : event.assignments) mark_parameters(assignment.target, used);
  }
  for (const Quantity& parameter : model.parameters) {
    if (used[parameter.symbol.index()] || parameter.definition.span.source == nullptr || !has_room(warnings)) continue;
    Diagnostic unused = parameter.definition.warning(fmt::format("nothing uses '{}'", parameter.definition.span.text()),
                                                     advise_on_unused(parameter.name(), model));
    const auto has_its_cause = [&](const Diagnostic& other) {
      return other.code == Code::derivative_as_value && other.place.line == unused.place.line &&
             other.place.column == unused.place.column;
    };
    if (std::ranges::none_of(warnings, has_its_cause))
      warnings.push_back(std::move(unused).with_code(Code::unused_value));
  }
}

void warn_of_dynamics(const Model& model, const Values& values, std::vector<Diagnostic>& warnings) {
  // The rates that stand for these say nothing of what the user wrote.
  if (model.has_implicit_parts()) return;
  std::vector<double> present = values.start;
  const auto count_as_present = [&](const std::vector<Assignment>& assignments) {
    for (const Assignment& assignment : assignments) {
      if (assignment.target.is(Role::species)) present[assignment.target.index()] = 1;
    }
  };
  std::ranges::for_each(model.starts, count_as_present);
  std::ranges::for_each(model.events, count_as_present, &Event::assignments);
  const auto parameters = parameter_ranges(model, values.parameters);
  const std::vector<bool> absent = absent_species(model, parameters, present);
  const std::vector<Boundary> boundaries = boundary_behaviour(model, parameters);
  for (const Quantity& species : model.species) {
    const std::size_t index = species.symbol.index();
    if (!species.is_amount || !has_room(warnings)) continue;
    // Whoever wrote X = 0 meant it.
    if (absent[index] && !species.value) {
      warnings.push_back(
          species.first_mention
              .warning(fmt::format("'{}' can never appear: it starts at 0, and nothing that is present makes it",
                                   species.name()),
                       fmt::format("give it a starting amount, such as {} = 1", species.name()))
              .with_code(Code::never_appears));
    } else if (const auto drain = boundaries[index].drain) {
      warnings.push_back(
          model.reactions[*drain]
              .origin
              .warning(fmt::format("this can drive '{}' below zero: it does not stop when there is none left",
                                   species.name()),
                       fmt::format("make it vanish with {0}, say by a factor {0}/(K + {0}); or allow negative values "
                                   "with: signed {0}",
                                   species.name()))
              .with_code(Code::drains_below_zero));
    }
  }
}

}  // namespace rxn
