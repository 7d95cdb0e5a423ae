#include "runtime/analysis/stability/slopes.hpp"

#include <algorithm>
#include <map>

#include "lang/symbolic/transform.hpp"

namespace rxn {
namespace {

class Limits {
 public:
  Limits(std::span<const Interval> box, const Model& model) : bindings_{{}, box}, model_(model) {}

  [[nodiscard]] bool is_singular(const Expr& expr) const {
    if (!expr.varies()) return false;
    return is_pole(expr) || std::ranges::any_of(expr.operands(), [&](const Expr& part) { return is_singular(part); });
  }

  /// With D a sum of terms that are not negative, a term xᵏ in it gives |x| ≤ C·D^(1/k). So the term vanishes if its
  /// factors outweigh the power of D that it divides by. Any power outweighs a logarithm.
  [[nodiscard]] bool vanishes(const Expr& term) const {
    const auto singular = [&](const Expr& factor) { return is_singular(factor); };
    const Expr& pole = *std::ranges::find_if(term.factors(), singular);
    if (std::ranges::count_if(term.factors(), singular) > 1 || !is_pole(pole) || is_singular(pole[0])) return false;
    const auto degrees = lowest_powers(pole[0]);
    if (!degrees || (pole.is(Kind::power) && !pole[1].is(Kind::number))) return false;
    Rational order = pole.is(Kind::power) ? pole[1].value() : 0;
    bool has_other_zero = false;
    for (const Expr& factor : term.factors()) {
      if (&factor == &pole) continue;
      const auto degree = is_zero_power(factor) ? degrees->find(factor.base().index()) : degrees->end();
      if (degree != degrees->end()) order += factor.exponent().value() / degree->second;
      has_other_zero = has_other_zero || (degree == degrees->end() && enclose(factor, bindings_).is_zero());
    }
    return order.sign() > 0 || (order.is_zero() && has_other_zero && pole.is(Kind::power));
  }

 private:
  [[nodiscard]] bool is_pole(const Expr& part) const {
    const bool divides = part.is(Kind::power) && !(enclose(part[1], bindings_).low > 0);
    return (divides || part.is(Function::log) || part.is(Function::log10)) && enclose(part[0], bindings_).contains(0);
  }

  [[nodiscard]] bool is_zero_power(const Expr& factor) const {
    return factor.base().is(Role::species) && factor.exponent().is(Kind::number) &&
           enclose(factor.base(), bindings_).is_zero();
  }

  /// For each species that is zero, the least k of a term c·xᵏ. Nothing if some term may be negative nearby.
  [[nodiscard]] std::optional<std::map<std::size_t, Rational>> lowest_powers(const Expr& divisor) const {
    std::map<std::size_t, Rational> degrees;
    for (const Expr& term : divisor.terms()) {
      std::vector<Expr> zeros;
      Interval rest = enclose(term.value());
      for (const Expr& factor : term.factors()) {
        is_zero_power(factor) ? zeros.push_back(factor) : void(rest = rest * enclose(factor, bindings_));
      }
      const auto keeps_sign = [&](const Expr& factor) {
        return model_.quantity(factor.base()).is_amount || factor.exponent().integer().value_or(0) % 2 == 0;
      };
      if (!(rest.low > 0) || !std::ranges::all_of(zeros, keeps_sign)) return std::nullopt;
      if (zeros.size() != 1) continue;
      Rational& least = degrees.emplace(zeros[0].base().index(), zeros[0].exponent().value()).first->second;
      least = std::min(least, zeros[0].exponent().value());
    }
    return degrees;
  }

  IntervalBindings bindings_;
  const Model& model_;
};

}  // namespace

std::optional<Expr> continuous_slope(const Expr& entry, std::span<const Interval> box, const Model& model) {
  const Limits limits(box, model);
  if (!limits.is_singular(entry)) return entry;
  std::vector<Expr> regular;
  for (const Expr expanded = expand(entry); const Expr& term : expanded.terms()) {
    if (!limits.is_singular(term)) {
      regular.push_back(term);
    } else if (!limits.vanishes(term)) {
      return std::nullopt;
    }
  }
  return sum(std::move(regular));
}

}  // namespace rxn
