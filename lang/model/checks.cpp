#include "lang/model/checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "lang/model/boundary.hpp"
#include "lang/symbolic/transform.hpp"
#include "lang/syntax/limits.hpp"
#include "lang/syntax/unicode.hpp"

namespace rxn {
namespace {

/// Reads `bFR` as b*F*R, if those are all names.
std::optional<std::string> as_product(const std::string& name, const std::set<std::string>& known) {
  constexpr std::size_t longest_split = 40;
  if (name.size() > longest_split) return std::nullopt;
  std::vector<std::optional<std::string>> from(name.size() + 1);
  for (std::size_t begin = name.size(); begin-- > 0;) {
    for (std::size_t end = name.size(); end > begin && !from[begin]; --end) {
      const std::string factor = name.substr(begin, end - begin);
      if (!known.contains(factor)) continue;
      if (end == name.size()) from[begin] = factor;
      if (const auto& rest = from[end]) from[begin] = factor + "*" + *rest;
    }
  }
  return from[0];
}

std::string advise_on_missing(const std::string& name, const std::vector<std::string>& defined) {
  std::set<std::string> known(defined.begin(), defined.end());
  known.insert({"t", "pi"});
  const std::string closest = closest_name(name, defined);
  const bool only_case_differs = !closest.empty() && lower_case(closest) == lower_case(name);
  if (only_case_differs) return fmt::format("did you mean '{}'? Capital and small letters differ", closest);
  if (const auto product = as_product(name, known)) return fmt::format("for a product, write {}", *product);
  std::string otherwise = fmt::format("add a line such as {0} = 1, or run with --set {0}=1", name);
  if (name == "e") return otherwise + "; for Euler's number write exp(1), and for its powers exp(x)";
  if (name == "time" || name == "T") return otherwise + "; the time is 't'";
  // k1 and k2 are more likely two rates than one that is misspelt.
  const auto stem = [](const std::string& text) { return text.substr(0, text.find_last_not_of("0123456789") + 1); };
  if (closest.empty() || stem(closest) == stem(name)) return otherwise;
  return fmt::format("'{}' has one; are the two meant to be the same? If not, {}", closest, otherwise);
}

/// `dNdt` is likely meant as the equation of N.
std::optional<std::string> advise_on_equation(const std::string& name, const Model& model) {
  for (const auto& [prefix, suffix] :
       {std::pair<std::string_view, std::string_view>{"d", "dt"}, {"d", "_dt"}, {"d", ""}, {"", "dot"}}) {
    if (name.size() <= prefix.size() + suffix.size() || !name.starts_with(prefix) || !name.ends_with(suffix)) continue;
    const Quantity* meant = model.find(name.substr(prefix.size(), name.size() - prefix.size() - suffix.size()));
    if (meant != nullptr && meant->symbol.is(Role::parameter))
      return fmt::format("for an equation, write d{}/dt in place of {}", meant->name(), name);
  }
  return std::nullopt;
}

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
  return advise_on_equation(name, model).value_or(suggest_name(name, without_value, "use it in a rate, or remove it"));
}

bool has_room(const std::vector<Diagnostic>& warnings) { return warnings.size() < limits::reported_warnings; }

void mark_parameters(const Expr& expr, std::vector<bool>& used) {
  if (expr.is(Role::parameter)) used[expr.index()] = true;
  if (!expr.has(Role::parameter)) return;
  for (const Expr& operand : expr.operands()) mark_parameters(operand, used);
}

}  // namespace

std::string advise_on_empty(const Model& model) {
  constexpr std::size_t most_tried = 100;
  for (const Quantity& parameter : std::span(model.parameters).first(std::min(model.parameters.size(), most_tried))) {
    if (auto advice = advise_on_equation(parameter.name(), model)) return *advice;
  }
  return "write one, such as R -a-> 2R; 'rxnrun examples' lists models to start from";
}

void report_missing_values(const Model& model, const Program& program, ErrorList& errors) {
  std::vector<std::string> defined;
  for (const Quantity& parameter : model.parameters) {
    if (parameter.value || parameter.name() == "π" || program.excuses(parameter.name())) continue;
    // Its definition had an error.
    if (parameter.definition.span.source != nullptr) continue;
    if (defined.empty()) {
      for (const auto* list : {&model.parameters, &model.species, &model.formulas}) {
        for (const Quantity& each : *list) {
          if (each.value || !each.symbol.is(Role::parameter)) defined.push_back(each.name());
        }
      }
    }
    const Origin& origin = parameter.first_mention;
    const bool is_private = origin.use.source != nullptr;
    const std::string name = is_private ? std::string(origin.span.text()) : parameter.name();
    errors.add(origin.error(
        fmt::format("'{}' has no value", name),
        is_private ? "a module's other names are private: give it a value inside, or pass it as an argument"
                   : advise_on_missing(name, defined)));
  }
}

void warn_of_unused_values(Model& model, std::vector<Diagnostic>& warnings) {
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
    warnings.push_back(parameter.definition.warning(fmt::format("nothing uses '{}'", parameter.definition.span.text()),
                                                    advise_on_unused(parameter.name(), model)));
  }
}

void warn_of_dynamics(const Model& model, const Values& values, std::vector<Diagnostic>& warnings) {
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
      warnings.push_back(species.first_mention.warning(
          fmt::format("'{}' can never appear: it starts at 0, and nothing that is present makes it", species.name()),
          fmt::format("give it a starting amount, such as {} = 1", species.name())));
    } else if (const auto drain = boundaries[index].drain) {
      warnings.push_back(model.reactions[*drain].origin.warning(
          fmt::format("this can drive '{}' below zero: it does not stop when there is none left", species.name()),
          fmt::format(
              "make it vanish with {0}, say by a factor {0}/(K + {0}); or allow negative values with: signed {0}",
              species.name())));
    }
  }
}

}  // namespace rxn
