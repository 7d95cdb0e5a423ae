#include "lang/model/domain.hpp"

#include <algorithm>

#include "lang/symbolic/interval.hpp"
#include "lang/symbolic/transform.hpp"

namespace rxn {
namespace {

bool is_root(const Expr& factor) {
  return factor.exponent().is(Kind::number) && !factor.exponent().value().is_integer();
}

bool may_be_negative(const Expr& radicand, const std::function<bool(const Expr&)>& is_amount) {
  // A formula's sign is not known until it is written out.
  if (!radicand.has(Role::species) || radicand.has(Role::formula)) return false;
  const Expr with_signs = replace(radicand, [&](const Expr& part) -> std::optional<Expr> {
    if (part.is(Role::parameter) || (part.is(Role::species) && is_amount(part))) return call(Function::abs, {part});
    return std::nullopt;
  });
  return enclose(with_signs, {.time = Interval::non_negative()}).low < 0;
}

}  // namespace

Expr within_domain(Expr result, std::span<const Expr> operands, const std::function<bool(const Expr&)>& is_amount) {
  std::vector<Expr> lost;
  for (const Expr& operand : operands) {
    for (const Expr& factor : operand.factors()) {
      const auto keeps_it = [&](const Expr& kept) { return is_root(kept) && kept[0] == factor[0]; };
      if (is_root(factor) && std::ranges::none_of(result.factors(), keeps_it) &&
          std::ranges::count(lost, factor[0]) == 0 && may_be_negative(factor[0], is_amount))
        lost.push_back(factor[0]);
    }
  }
  // The test is on the root itself, which a run allows to be out of its domain by the run's own error.
  for (const Expr& radicand : lost)
    result =
        call(Function::if_else, {call(Function::greater_equal, {sqrt(radicand), 0}), result, call(Function::nan, {})});
  return result;
}

}  // namespace rxn
