#include "lang/symbolic/sharp_enclosure.hpp"

#include <algorithm>
#include <array>
#include <optional>

#include "lang/symbolic/transform.hpp"

namespace rxn {
namespace {

/// Other forms are tried only for a part this small, as each try encloses it again.
constexpr std::size_t largest_recast = 100;

bool has_both_signs(Interval range) { return range.low < 0 && range.high > 0; }

/// The number c for which `multiple` is c·`part`.
std::optional<Rational> ratio_of(const Expr& multiple, const Expr& part) {
  if (multiple == part) return Rational(1);
  if (!multiple.is(Kind::sum) || multiple.terms().size() != part.terms().size()) return std::nullopt;
  const Expr& first = multiple[0];
  const auto like = std::ranges::find(part.terms(), first.without_coefficient(), &Expr::without_coefficient);
  if (like == part.terms().end()) return std::nullopt;
  const Rational ratio = first.value() / like->value();
  return expand(multiple - ratio * part).is_zero() ? std::optional(ratio) : std::nullopt;
}

bool has_multiple_of(const Expr& expr, const Expr& part) {
  return ratio_of(expr, part) ||
         std::ranges::any_of(expr.operands(), [&](const Expr& operand) { return has_multiple_of(operand, part); });
}

/// What all the terms share, with the smallest of their coefficients.
Expr common_factor(const Expr& sum) {
  std::vector<Expr> shared{
      std::ranges::min(sum.terms(), {}, [](const Expr& term) { return term.value().abs(); }).value()};
  for (const Expr& factor : sum[0].factors()) {
    const auto has_it = [&](const Expr& term) { return std::ranges::count(term.factors(), factor) > 0; };
    if (std::ranges::all_of(sum.terms(), has_it)) shared.push_back(factor);
  }
  return product(std::move(shared));
}

class CaseEncloser {
 public:
  CaseEncloser(const IntervalBindings& bindings, bool recasts_sums)
      : bindings_(bindings), recasts_sums_(recasts_sums) {}

  Interval operator()(const Expr& expr) {
    if (const auto ratio = case_ ? ratio_of(expr, case_->part) : std::nullopt) return enclose(*ratio) * case_->range;
    if (expr.operands().empty()) return enclose(expr, bindings_);
    if (expr.is(Kind::sum)) return of_sum(expr);
    if (!expr.is(Kind::call)) return of_product(expr);
    std::array<Interval, 3> arguments{};
    std::ranges::transform(expr.operands(), arguments.begin(), std::ref(*this));
    return apply(expr.function(), arguments[0], arguments[1], arguments[2]);
  }

 private:
  /// A part that is assumed to lie on one side of zero.
  struct Case {
    Expr part;
    Interval range;
  };

  Interval of_sum(const Expr& expr) {
    Interval range;
    for (const Expr& term : expr.terms()) range = range + (*this)(term);
    if (!recasts_sums_ || !has_both_signs(range) || expr.size() > largest_recast) return range;
    recasts_sums_ = false;
    const Expr common = common_factor(expr);
    std::vector<Expr> rest;
    for (const Expr& term : expr.terms()) rest.push_back(term / common);
    range = intersection(range, (*this)(common) * (*this)(sum(std::move(rest))));
    if (has_both_signs(range)) range = intersection(range, (*this)(tidy(expr)));
    recasts_sums_ = true;
    return range;
  }

  Interval of_product(const Expr& expr) {
    Interval range = enclose(expr.value());
    bool divides_by_zero = false;
    bool crosses_pole = false;
    for (const Expr& factor : expr.factors()) {
      const Interval base = (*this)(factor.base());
      const Interval exponent = (*this)(factor.exponent());
      divides_by_zero = divides_by_zero || (exponent.high < 0 && base.is_zero());
      crosses_pole = crosses_pole || (exponent.high < 0 && has_both_signs(base));
      range = range * pow(base, exponent);
    }
    if (divides_by_zero) range = Interval::whole();
    const bool may_split = !case_ && expr.size() <= largest_recast && has_both_signs(range);
    return may_split && (divides_by_zero || crosses_pole) ? by_cases(expr) : range;
  }

  /// Over the two signs of a factor that is also inside another.
  Interval by_cases(const Expr& expr) {
    Interval range = Interval::whole();
    for (const Expr& factor : expr.factors()) {
      const Expr& part = factor.base();
      const auto holds_part = [&](const Expr& other) { return other != factor && has_multiple_of(other, part); };
      if (!(*this)(part).contains(0) || std::ranges::none_of(expr.factors(), holds_part)) continue;
      case_ = {part, Interval::non_negative()};
      const Interval above = of_product(expr);
      case_->range = -case_->range;
      range = intersection(range, hull(above, of_product(expr)));
      case_.reset();
    }
    return range;
  }

  const IntervalBindings& bindings_;
  bool recasts_sums_;
  std::optional<Case> case_;
};

}  // namespace

Interval enclose_across_limits(const Expr& expr, const IntervalBindings& bindings) {
  return CaseEncloser(bindings, false)(expr);
}

Interval enclose_sharply(const Expr& expr, const IntervalBindings& bindings) {
  return CaseEncloser(bindings, true)(expr);
}

}  // namespace rxn
