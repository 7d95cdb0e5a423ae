#include "runtime/analysis/simplify/assumptions.hpp"

#include <cmath>

#include "lang/symbolic/transform.hpp"
#include "runtime/analysis/algebra/arithmetic.hpp"

namespace rxn {
namespace {

Sign as_sign(int number, bool is_never_zero) {
  if (number == 0) return Sign::unknown;
  if (number > 0) return is_never_zero ? Sign::positive : Sign::non_negative;
  return is_never_zero ? Sign::negative : Sign::non_positive;
}

}  // namespace

Expr Assumptions::define(std::string name, Expr meaning, Sign sign) {
  // Clear of the placeholders that the solvers number from zero.
  constexpr std::size_t first_index = 1000;
  Expr symbol = Expr::symbol(Role::local, first_index + defined_.size(), std::move(name));
  defined_.emplace(symbol, std::pair(std::move(meaning), sign));
  return symbol;
}

Sign Assumptions::sign_of_parameter(const Expr& parameter) const {
  const Quantity& quantity = model.quantity(parameter);
  const auto number = [&](const Expr& expr) { return values != nullptr ? values->at_start(expr) : evaluate(expr); };
  if (quantity.range && !quantity.is_amount && number(quantity.range->least) < 0 &&
      number(quantity.range->greatest) > 0)
    return Sign::unknown;
  const double value = values != nullptr ? values->parameters[parameter.index()] : number(quantity.value.value_or(1));
  return value < 0 ? Sign::negative : Sign::positive;
}

Sign Assumptions::sign_of_symbol(const Expr& symbol) const {
  if (symbol.is(Role::parameter)) return sign_of_parameter(symbol);
  if (symbol.is(Role::species))
    return has_only_amounts || model.quantity(symbol).is_amount ? Sign::non_negative : Sign::unknown;
  if (symbol.is(Role::total)) {
    const auto adds_amount = [&](const auto& entry) {
      const bool is_amount =
          model.species[entry.first].is_amount || (present(symbol) > 0 && values->start[entry.first] >= 0);
      return is_amount && as_number(sign_of(entry.second)) > 0;
    };
    return std::ranges::all_of(laws[symbol.index()].coefficients, adds_amount) ? Sign::positive : Sign::unknown;
  }
  if (symbol.is(Role::local)) return defined_.contains(symbol) ? defined_.at(symbol).second : Sign::unknown;
  return symbol.is(Role::pi) ? Sign::positive : Sign::non_negative;
}

Sign Assumptions::sign_of(const Expr& expr) const {
  switch (expr.kind()) {
    case Kind::number: return expr.is_zero() ? Sign::non_negative : as_sign(expr.value().sign(), true);
    case Kind::symbol: return sign_of_symbol(expr);
    case Kind::power: {
      const Sign base = sign_of(expr[0]);
      if (expr[1].integer().value_or(0) % 2 != 0) return base;
      return as_sign(1, is_strict(base) || as_number(sign_of(expr[1])) < 0);
    }
    case Kind::call:
      if (expr.is(Function::exp) || expr.is(Function::cosh)) return Sign::positive;
      if (expr.is_constant() && !enclose(expr).contains(0.0)) return as_sign(enclose(expr).low > 0 ? 1 : -1, true);
      return expr.is(Function::abs) ? Sign::non_negative : Sign::unknown;
    default: break;
  }
  std::vector<Sign> parts;
  for (const Expr& operand : expr.operands()) parts.push_back(sign_of(operand));
  if (expr.is(Kind::sum)) {
    const bool agree = std::ranges::all_of(parts, [&](Sign each) { return as_number(each) == as_number(parts[0]); });
    return as_sign(agree ? as_number(parts[0]) : 0, std::ranges::any_of(parts, is_strict));
  }
  int sign = expr.value().sign();
  for (const Sign each : parts) sign *= as_number(each);
  return as_sign(sign, std::ranges::all_of(parts, is_strict));
}

std::vector<Sign> Assumptions::signs_of(const std::vector<Expr>& atoms) const {
  std::vector<Sign> signs;
  for (const Expr& atom : atoms) {
    // A root of parameters is real only where what it is taken of is positive, borderline values aside.
    const Sign sign = sign_of(atom);
    signs.push_back(sign == Sign::non_negative && !atom.varies() ? Sign::positive : sign);
  }
  return signs;
}

double Assumptions::present(const Expr& expr) const {
  if (values == nullptr) return std::nan("");
  const Expr plain = replace(expr, [&](const Expr& part) -> std::optional<Expr> {
    if (!part.has(Role::local)) return part;
    const auto found = part.is(Role::local) ? defined_.find(part) : defined_.end();
    return found == defined_.end() ? std::nullopt : std::optional(found->second.first);
  });
  return values->at_start(with_totals(plain, laws));
}

bool Assumptions::vanishes(const Expr& expr) const {
  if (expr.is_zero()) return true;
  ExprMap<std::size_t> numbers;
  std::vector<double> point;
  const Expr numbered = replace(expr, [&](const Expr& part) -> std::optional<Expr> {
    if (!part.is(Kind::symbol) || part.is(Role::pi)) return std::nullopt;
    const auto [entry, is_new] = numbers.emplace(part, point.size());
    if (is_new) {
      const double now = part.is(Role::time) ? 0 : present(part);
      const double nudge = std::sin(1.0 + 2.3 * static_cast<double>(point.size()));
      const double arbitrary = (as_number(sign_of(part)) < 0 ? -1 : 1) * (0.7 + 0.3 * nudge);
      point.push_back(std::isnormal(now) ? now * (1 + 1e-3 * nudge) : arbitrary);
    }
    return Expr::symbol(Role::species, entry->second, part.name());
  });
  const std::vector<Ball> balls = as_balls(point);
  const Ball value = evaluate_in(BallArithmetic{balls}, numbered);
  return value.is_finite() && value.may_be_zero();
}

}  // namespace rxn
