#include "lang/model/delays.hpp"

#include <algorithm>

#include "lang/model/expression_reader.hpp"
#include "lang/symbolic/transform.hpp"

namespace rxn {
namespace {

/// Replaces each outermost delay.
Expr replace_delays(const Expr& expr, const std::function<Expr(const Expr& delay)>& replacement) {
  return replace(expr, [&](const Expr& part) -> std::optional<Expr> {
    if (!part.has_delay()) return part;
    return part.is(Function::delay) ? std::optional(replacement(part)) : std::nullopt;
  });
}

class DelayLowering {
 public:
  explicit DelayLowering(const Model& model) : model_(model), has_past_(model.parameters.size()) {
    for (const Quantity& parameter : model.parameters)
      has_past_[parameter.symbol.index()] = parameter.history.has_value();
    for (const Event& event : model.events) {
      for (const Assignment& assignment : event.assignments) {
        if (assignment.target.is(Role::parameter)) has_past_[assignment.target.index()] = true;
      }
    }
  }

  [[nodiscard]] Expr on_names(const Expr& expr, const Origin& origin) const {
    return replace_delays(expr, [&](const Expr& delay) {
      const Expr lag = on_names(delay[1], origin);
      if (lag.is(Kind::number) && lag.value().sign() < 0)
        throw InputError(origin.error("a delay cannot be negative: a model cannot look ahead"));
      Expr result = earlier(on_names(delay[0], origin), lag);
      check_size(result, origin);
      return result;
    });
  }

  /// Its delays are on names.
  [[nodiscard]] Expr at_start(const Expr& expr) const {
    return replace_delays(expr, [&](const Expr& delay) {
      const auto& history = model_.quantity(delay[0]).history;
      return history ? substitute(*history, Expr::time(), -at_start(delay[1])) : delay[0];
    });
  }

 private:
  [[nodiscard]] Expr earlier(const Expr& expr, const Expr& lag) const {
    return replace(expr, [&](const Expr& part) -> std::optional<Expr> {
      if (part.is(Function::delay)) return call(Function::delay, {part[0], lag + earlier(part[1], lag)});
      if (part.is(Role::time)) return part - lag;
      if (part.is(Role::species) || (part.is(Role::parameter) && has_past_[part.index()]))
        return call(Function::delay, {part, lag});
      return std::nullopt;
    });
  }

  const Model& model_;
  std::vector<bool> has_past_;
};

}  // namespace

void put_delays_on_names(Model& model) {
  std::optional<DelayLowering> lowering;
  model.for_each_expression([&](Expr& expr, const Origin& origin) {
    if (!expr.has_delay()) return;
    if (!lowering) lowering.emplace(model);
    expr = lowering->on_names(expr, origin);
  });
  if (!lowering) return;
  for (auto* list : {&model.species, &model.parameters}) {
    for (Quantity& quantity : *list) {
      if (quantity.value) quantity.value = lowering->at_start(*quantity.value);
    }
  }
}

std::vector<Expr> delays_in(const Expr& expr) {
  std::vector<Expr> found;
  visit(expr, [&](const Expr& part) {
    if (part.is(Function::delay) && std::ranges::count(found, part) == 0) found.push_back(part);
    return part.has_delay();
  });
  return found;
}

Expr without_delays(const Expr& expr) {
  return replace_delays(expr, [](const Expr& delay) { return without_delays(delay[0]); });
}

Model without_delays(Model model) {
  model.for_each_expression([](Expr& expr, const Origin&) { expr = without_delays(expr); });
  return model;
}

Model with_unknown_past(Model model, const std::vector<bool>& non_negative) {
  ExprMap<Expr> unknowns;
  const auto unknown_for = [&](const Expr& delay) {
    const Expr unknown = unknowns.try_emplace(delay, Expr::symbol(Role::local, unknowns.size(), "past")).first->second;
    const Quantity& quantity = model.quantity(delay[0]);
    const bool is_taken_so =
        delay[0].is(Role::species) && !non_negative.empty() && non_negative[delay[0].index()] && !quantity.history;
    return quantity.is_amount || is_taken_so ? call(Function::abs, {unknown}) : unknown;
  };
  model.for_each_expression([&](Expr& expr, const Origin&) { expr = replace_delays(expr, unknown_for); });
  return model;
}

}  // namespace rxn
