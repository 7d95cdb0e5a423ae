#include "lang/exchange/portable_events.hpp"

#include "lang/symbolic/derivative.hpp"
#include "lang/symbolic/transform.hpp"

namespace rxn {
namespace {

/// Without the operands of `and` and `or` that are numbers.
Expr folded(const Expr& condition) {
  const bool is_and = condition.is(Function::logical_and);
  if (!is_and && !condition.is(Function::logical_or)) return condition;
  const Expr first = folded(condition[0]), second = folded(condition[1]);
  if (!first.is(Kind::number) && !second.is(Kind::number)) return condition.with_operands({first, second});
  const Expr& number = first.is(Kind::number) ? first : second;
  return number.is_zero() == is_and ? number : (first.is(Kind::number) ? second : first);
}

Expr assuming(const Expr& condition, const Expr& part, int truth) {
  return folded(
      replace(condition, [&](const Expr& each) { return each == part ? std::optional<Expr>(truth) : std::nullopt; }));
}

}  // namespace

std::vector<Event> without_equations(const Event& event) {
  std::optional<Expr> equation;
  visit(event.trigger, [&](const Expr& part) {
    if (!equation && part.is(Function::equal) && part.varies() && !part[0].is_piecewise() && !part[1].is_piecewise())
      equation = part;
    return part.is(Function::logical_and) || part.is(Function::logical_or);
  });
  if (event.timing != Event::Timing::when || !equation) return {event};
  Event rest = event;
  rest.trigger = assuming(event.trigger, *equation, 0);
  std::vector<Event> events = rest.trigger.is_zero() ? std::vector<Event>() : without_equations(rest);

  // An equation is undone at once.
  if (event.wait && event.unless_undone) return events;

  // Other equations hold only at their own moments.
  const Expr otherwise = folded(replace(rest.trigger, [](const Expr& part) {
    return part.is(Function::equal) && part.has(Role::time) ? std::optional<Expr>(0) : std::nullopt;
  }));
  Expr applies = folded(
      call(Function::logical_and, {assuming(event.trigger, *equation, 1), call(Function::logical_not, {otherwise})}));
  const Expr &left = (*equation)[0], &right = (*equation)[1];
  const Expr slope = derivative(left - right, Expr::time());
  const bool is_clock = slope.is(Kind::number) && !slope.is_zero() && !(left - right - slope * Expr::time()).varies();
  if (!is_clock && !event.wait) {
    // What jumps across a level does not meet it.
    const Expr near = Rational(1, 1'000'000) * (1 + call(Function::abs, {right}));
    applies = folded(call(Function::logical_and,
                          {applies, call(Function::less_equal, {call(Function::abs, {left - right}), near})}));
  }
  for (const bool rises : {true, false}) {
    if (is_clock && rises != (slope.value().sign() > 0)) continue;
    Event& crossing = events.emplace_back(event);
    crossing.trigger = call(rises ? Function::greater_equal : Function::less_equal, {left, right});
    crossing.from_start = event.from_start && (rises || is_clock);
    crossing.as_triggered = event.as_triggered || (event.wait && !applies.is_one());
    crossing.unless_undone = false;
    for (auto& [target, value] : crossing.assignments) value = call(Function::if_else, {applies, value, target});
  }
  return events;
}

}  // namespace rxn
