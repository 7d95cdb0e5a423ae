#include "runtime/engine/live/controls.hpp"

#include <fmt/format.h>

#include "lang/support/decimal.hpp"
#include "lang/symbolic/transform.hpp"

namespace rxn::engine {
namespace {

/// Whether it is in a denominator, a root, an exponent or a logarithm.
bool must_be_positive_in(const Expr& rate, const Expr& parameter) {
  bool must = false;
  visit(rate, [&](const Expr& part) {
    const bool is_touchy = (part.is(Kind::power) && part[1].integer().value_or(-1) < 0) || part.is(Function::log);
    must = must || (is_touchy && contains(part, parameter));
    return !must && part.has(Role::parameter);
  });
  return must;
}

/// A coefficient of an equation may, but not the rate of a reaction.
bool may_change_sign(const Model& model, const Quantity& quantity) {
  if (quantity.is_amount || quantity.symbol.is(Role::species)) return !quantity.is_amount;
  bool is_coefficient = false;
  for (const Reaction& reaction : model.reactions) {
    if (!contains(reaction.flux, quantity.symbol)) continue;
    if (reaction.law != Reaction::Law::equation || must_be_positive_in(reaction.flux, quantity.symbol)) return false;
    is_coefficient = true;
  }
  return is_coefficient;
}

double round_number_past(double size) {
  constexpr double headroom = 2.5;
  if (size == 0 || !std::isfinite(headroom * size)) return 1;
  const double unit = std::pow(10.0, std::floor(std::log10(headroom * size)));
  return rounded_to_digits(std::ceil(headroom * size / unit) * unit, 2);
}

}  // namespace

Interval slider_range(const Model& model, const Quantity& quantity, const Values& values) {
  if (quantity.range) return {values.at_start(quantity.range->least), values.at_start(quantity.range->greatest)};
  const double value = values.at_start(quantity.symbol);
  double size = std::abs(value);
  for (const double start : value == 0 && quantity.symbol.is(Role::species) ? values.start : std::vector<double>())
    size = std::max(size, std::abs(start) / 2);
  const double reach = round_number_past(size);
  return {value < 0 || may_change_sign(model, quantity) ? -reach : 0, reach};
}

}  // namespace rxn::engine
