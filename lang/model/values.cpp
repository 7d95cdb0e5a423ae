#include "lang/model/values.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "lang/model/delays.hpp"
#include "lang/model/expression_reader.hpp"
#include "lang/support/limits.hpp"
#include "lang/symbolic/evaluate.hpp"
#include "lang/symbolic/limit.hpp"
#include "lang/symbolic/transform.hpp"

namespace rxn {
namespace {

/// Adds the quantities that the expression mentions, as often as it does.
void add_mentioned(const Expr& expr, std::vector<const Expr*>& all) {
  if (expr.is(Role::parameter) || expr.is(Role::species) || expr.is(Role::formula)) all.push_back(&expr);
  if (expr.is_constant()) return;
  for (const Expr& operand : expr.operands()) add_mentioned(operand, all);
}

Diagnostic cycle_error(const Model& model, const std::vector<Expr>& cycle) {
  constexpr std::size_t most_named = 8;
  std::string chain;
  for (std::size_t i = 1; i < std::min(cycle.size(), most_named); ++i)
    chain += fmt::format("'{}', which needs ", cycle[i].name());
  return model.quantity(cycle[0]).definition.error(
      fmt::format("'{0}' is defined in a circle: it needs {1}{2}'{0}'", cycle[0].name(), chain,
                  cycle.size() > most_named ? "... " : ""),
      cycle.size() == 1 ? fmt::format("for a rate of change, write {}' = ...", cycle[0].name())
                        : "give one of them a number");
}

/// Depth first, without recursion: a chain of definitions may be as long as the file.
std::vector<Expr> order_definitions(const Model& model, ErrorList& errors) {
  enum class Mark : std::uint8_t { unseen, open, done };
  std::vector<Mark> marks(model.parameters.size() + model.species.size() + model.formulas.size());
  const auto mark = [&](const Expr& symbol) -> Mark& {
    const std::size_t first = symbol.is(Role::parameter) ? 0 : model.parameters.size();
    return marks[first + (symbol.is(Role::formula) ? model.species.size() : 0) + symbol.index()];
  };
  std::vector<Expr> order;
  std::vector<Expr> path;
  // What the quantities on the path still need. Those of each begin with a null.
  std::vector<const Expr*> needs;
  const auto enter = [&](const Expr& symbol) {
    if (mark(symbol) == Mark::open) {
      errors.add(cycle_error(model, {std::ranges::find(path, symbol), path.end()}));
      mark(symbol) = Mark::done;
    }
    if (mark(symbol) != Mark::unseen) return;
    mark(symbol) = Mark::open;
    path.push_back(symbol);
    needs.push_back(nullptr);
    if (const auto& value = model.quantity(symbol).value) add_mentioned(*value, needs);
  };
  for (const auto* list : {&model.parameters, &model.species, &model.formulas}) {
    for (const Quantity& quantity : *list) {
      for (enter(quantity.symbol); !path.empty();) {
        const Expr* next = needs.back();
        needs.pop_back();
        if (next != nullptr) {
          enter(*next);
          continue;
        }
        mark(path.back()) = Mark::done;
        order.push_back(std::move(path.back()));
        path.pop_back();
      }
    }
  }
  return order;
}

Expr at_time_zero(const Expr& expr, const std::vector<Expr>& parameters, const std::vector<Expr>& start) {
  return replace(expr, [&](const Expr& part) -> std::optional<Expr> {
    if (part.is_constant()) return part;
    if (part.is(Role::parameter)) return parameters[part.index()];
    if (part.is(Role::species)) return start[part.index()];
    return part.is(Role::time) ? std::optional<Expr>(0) : std::nullopt;
  });
}

/// Keeps chains of definitions from growing without bound.
Expr shortened(const Expr& exact, double nearest) {
  constexpr std::size_t largest_kept = 200;
  constexpr std::size_t most_kept_bits = 4000;
  if (exact.size() <= largest_kept && exact.value().bits() <= most_kept_bits) return exact;
  return call(Function::rounded, {Expr::from_double(nearest)});
}

void check_value(const Quantity& quantity, const Expr& exact, double value, ErrorList& errors) {
  const bool meant = exact.is(Function::nan) || exact.without_coefficient().is(Function::infinity);
  if (!std::isfinite(value) && !meant) {
    errors.add(quantity.definition.error(
        fmt::format("the value of '{}' is {}", quantity.name(),
                    std::isnan(value) ? "undefined" : "too large, or divides by zero"),
        std::isnan(value) ? "look for a root or logarithm of a negative number" : "numbers reach about 1e308"));
  } else if (value < 0 && quantity.is_amount) {
    errors.add(quantity.definition.error(
        fmt::format("'{}' is an amount, so it cannot be negative ({})", quantity.name(), value),
        fmt::format("if it may be, add the line: signed {}", quantity.name())));
  }
}

void check_settings(const Model& model, const Values& values, ErrorList& errors) {
  for (const auto* list : {&model.parameters, &model.species}) {
    for (const Quantity& quantity : *list) {
      if (!quantity.range) continue;
      const double width = values.at_start(quantity.range->greatest) - values.at_start(quantity.range->least);
      if (width > 0 && std::isfinite(width)) continue;
      errors.add(quantity.definition.error(fmt::format("the range of '{}' is empty or has no end", quantity.name()),
                                           "put the smaller number first, as in [0, 10]"));
    }
  }
  const auto is_positive = [&](const Expr& expr) {
    return values.at_start(expr) > 0 && std::isfinite(values.at_start(expr));
  };
  if (model.end_time && !is_positive(*model.end_time))
    errors.add(model.end_time_origin.error("the end time must be a positive number"));
  for (const Event& event : model.events) {
    if (event.timing == Event::Timing::every && !is_positive(event.trigger)) {
      errors.add(event.origin.error("the time between events must be a positive number"));
    } else if (event.timing == Event::Timing::at && !(values.at_start(event.trigger) >= 0)) {
      errors.add(event.origin.error("an event's time cannot be negative: the run starts at 0"));
    }
  }
  for (const auto& start : model.starts) {
    for (const auto& [target, value] : start) {
      const Quantity& species = model.quantity(target);
      const double amount = values.at_start(value);
      if (std::isfinite(amount) && (amount >= 0 || !species.is_amount)) continue;
      errors.add(
          species.first_mention.error(fmt::format("a 'start' line makes '{}' negative or undefined", species.name())));
    }
  }
}

}  // namespace

Expr Values::with_parameters(const Expr& expr) const { return substitute(expr, Role::parameter, exact_parameters); }

double Values::at_start(const Expr& expr) const { return evaluate(expr, {parameters, start}); }

std::vector<Expr> definition_order(const Model& model) {
  ErrorList errors;
  std::vector<Expr> order = order_definitions(model, errors);
  errors.throw_if_any();
  return order;
}

void check_definitions(const Model& model, ErrorList& errors) { order_definitions(model, errors); }

Model with_formulas_written_out(Model model) {
  std::vector<Expr> formulas(model.formulas.size());
  std::size_t total = 0;
  const auto write_out = [&](Expr& expr, const Origin& origin) {
    if (!expr.has(Role::formula)) return;
    expr = substitute(expr, Role::formula, formulas);
    check_size(expr, origin);
    // Copying an operand costs far more than sharing one.
    constexpr std::size_t operand_weight = 50;
    if ((total += expr.size() + operand_weight * expr.operands().size()) <= limits::model_size) return;
    throw InputError(origin.error(
        fmt::format("written out, the formulas have more than the limit of {} parts", limits::model_size)));
  };
  for (const Expr& symbol : model.formulas.empty() ? std::vector<Expr>() : definition_order(model)) {
    Quantity& formula = model.quantity(symbol);
    if (!symbol.is(Role::formula) || !formula.value) continue;
    write_out(*formula.value, formula.definition);
    formulas[symbol.index()] = *formula.value;
  }
  if (!model.formulas.empty()) model.for_each_expression(write_out);
  put_delays_on_names(model);
  return model;
}

Dependence values_in_terms_of(const Model& model, const Values& values, const ExprMap<Expr>& free) {
  Dependence dependence{values.exact_parameters, values.exact_start};
  for (const Expr& symbol : definition_order(model)) {
    if (symbol.is(Role::formula)) continue;
    const Quantity& quantity = model.quantity(symbol);
    const Expr value = free.contains(symbol)
                           ? free.at(symbol)
                           : at_time_zero(quantity.value.value_or(0), dependence.parameters, dependence.start);
    check_size(value, quantity.definition);
    if (!value.is_constant())
      (symbol.is(Role::parameter) ? dependence.parameters : dependence.start)[symbol.index()] = value;
  }
  return dependence;
}

Values work_out_values(const Model& model) {
  Values values{std::vector<Expr>(model.parameters.size()), std::vector<Expr>(model.species.size()),
                std::vector<double>(model.parameters.size()), std::vector<double>(model.species.size())};
  ErrorList errors;
  for (const Expr& symbol : definition_order(model)) {
    const Quantity& quantity = model.quantity(symbol);
    if (symbol.is(Role::formula) || (symbol.is(Role::species) && !quantity.value)) continue;
    if (!quantity.value)
      throw InputError(quantity.first_mention.error(fmt::format("'{}' has no value", symbol.name())));
    Expr exact = at_time_zero(*quantity.value, values.exact_parameters, values.exact_start);
    double value = evaluate(exact);
    if (!std::isfinite(value)) {
      // A gate that starts at a/(a + b) may start just where a is 0/0.
      const double limit = evaluate_with_limits(*quantity.value, {values.parameters, values.start});
      if (std::isfinite(limit)) exact = call(Function::rounded, {Expr::from_double(value = limit)});
    }
    check_value(quantity, exact, value, errors);
    const bool is_parameter = symbol.is(Role::parameter);
    (is_parameter ? values.exact_parameters : values.exact_start)[symbol.index()] = shortened(exact, value);
    (is_parameter ? values.parameters : values.start)[symbol.index()] = value;
  }
  if (errors.empty()) check_settings(model, values, errors);
  errors.throw_if_any();
  return values;
}

}  // namespace rxn
