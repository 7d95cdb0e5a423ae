#include "runtime/analysis/recast/michaelis_constants.hpp"

#include "lang/symbolic/transform.hpp"

namespace rxn {

std::string unused_name(const Model& model, std::string name) {
  std::erase(name, '`');
  while (model.find(name) != nullptr) name += '_';
  return name;
}

Expr MichaelisConstants::constant_for(const Expr& definition, std::string name) {
  if (symbols(definition, Role::parameter).size() < 2) return definition;
  const auto [entry, is_new] = constants_.try_emplace(definition);
  if (is_new) {
    entry->second = model_.add(Role::parameter, unused_name(model_, std::move(name)));
    model_.quantity(entry->second).value = definition;
  }
  return entry->second;
}

MichaelisConstants::Denominator MichaelisConstants::in_constants(const Expr& denominator) {
  Expr unbound;
  std::vector<std::pair<Expr, Expr>> bound;
  for (const Expr expanded = expand(denominator); const Expr& term : expanded.terms()) {
    const auto [coefficient, amounts] = split_varying(term);
    if (term.value().sign() < 0 || amounts.has(Role::time)) return {denominator};
    const auto known = std::ranges::find(bound, amounts, &std::pair<Expr, Expr>::first);
    Expr& total = amounts.is_one() ? unbound : (known == bound.end() ? bound.emplace_back(amounts, 0) : *known).second;
    total = total + coefficient;
  }
  if (unbound.is_zero() || bound.empty()) return {denominator};
  std::ranges::stable_sort(
      bound, {}, [](const auto& entry) { return entry.first.is(Role::species) ? entry.first.index() : SIZE_MAX; });
  Denominator result{.written = 1, .scale = bound[0].second, .definition = simplify_(unbound / bound[0].second)};
  for (const auto& [amounts, coefficient] : bound) {
    std::string name = "K";
    for (const Expr& species : symbols(amounts, Role::species)) name += "_" + species.name();
    if (amounts == bound[0].first) {
      result.constant = constant_for(result.definition, constants_.empty() && amounts.is(Role::species) ? "K_M" : name);
    } else {
      result.written = result.written + amounts / constant_for(simplify_(unbound / coefficient), name);
    }
  }
  result.written = result.constant * result.written + bound[0].first;
  return result;
}

Expr MichaelisConstants::rewritten(const Expr& expr) {
  Expr rest = expr.value(), saturation = 1;
  std::vector<const Denominator*> used;
  for (const Expr& factor : expr.factors()) {
    if (!factor.base().is(Kind::sum) || !factor.has(Role::species) || factor.exponent().integer().value_or(0) >= 0) {
      rest = rest * factor;
      continue;
    }
    if (!known_.contains(factor.base())) known_.emplace(factor.base(), in_constants(factor.base()));
    const Denominator* denominator = used.emplace_back(&known_.at(factor.base()));
    rest = rest * power(denominator->scale, factor.exponent());
    saturation = saturation * power(denominator->written, factor.exponent());
  }
  rest = simplify_(rest);
  for (const Denominator* denominator : used) {
    const Expr shorter = simplify_(rest / denominator->definition);
    if (reading_length(shorter * denominator->constant) >= reading_length(rest)) continue;
    rest = shorter;
    saturation = saturation * denominator->constant;
  }
  return rest * saturation;
}

std::optional<Expr> MichaelisConstants::only_denominator() const {
  if (known_.size() != 1) return std::nullopt;
  const Denominator& only = known_.begin()->second;
  return !only.constant.varies() && (only.written - only.constant).is(Role::species) ? std::optional(only.written)
                                                                                     : std::nullopt;
}

}  // namespace rxn
