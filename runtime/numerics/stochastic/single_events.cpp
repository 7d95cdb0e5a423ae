#include "runtime/numerics/stochastic/single_events.hpp"

#include <algorithm>

#include "lang/symbolic/interval.hpp"
#include "lang/symbolic/transform.hpp"

namespace rxn {
namespace {

bool is_counted_twice(const Model& model, const Reaction& reaction, const Participant& reactant) {
  return reaction.law == Reaction::Law::mass_action && reactant.symbol.is(Role::parameter) &&
         model.quantity(reactant.symbol).is_counted && reactant.coefficient.integer() > 1;
}

class FluxSplitter {
 public:
  FluxSplitter(const Model& model, const Values& values)
      : parameters_(values.parameters.begin(), values.parameters.end()),
        counts_(model.species.size(), Interval::non_negative()) {}

  /// A forward and a backward part, neither of them ever negative, whose difference is the flux.
  [[nodiscard]] std::optional<std::pair<Expr, Expr>> split(const Expr& flux) const {
    const Interval range =
        enclose(flux, {.parameters = parameters_, .species = counts_, .time = Interval::non_negative()});
    if (range.low >= 0) return std::pair(flux, Expr(0));
    if (range.high <= 0) return std::pair(Expr(0), -flux);
    if (!flux.is(Kind::sum) && !flux.is(Kind::product)) return std::nullopt;
    std::pair<Expr, Expr> whole{flux.is(Kind::sum) ? 0 : 1, 0};
    std::vector<Expr> operands(flux.operands().begin(), flux.operands().end());
    if (flux.is(Kind::product)) operands.emplace_back(flux.value());
    for (const Expr& operand : operands) {
      const auto parts = split(operand);
      if (!parts) return std::nullopt;
      const auto [plus, minus] = whole;
      // Two differences multiplied give four terms, and nothing says which are one direction.
      if (flux.is(Kind::product) && is_two_way(whole) && is_two_way(*parts)) return std::nullopt;
      whole = flux.is(Kind::sum)
                  ? std::pair(plus + parts->first, minus + parts->second)
                  : std::pair(plus * parts->first + minus * parts->second, plus * parts->second + minus * parts->first);
    }
    return whole;
  }

 private:
  static bool is_two_way(const std::pair<Expr, Expr>& parts) {
    return !parts.first.is_zero() && !parts.second.is_zero();
  }

  std::vector<Interval> parameters_, counts_;
};

}  // namespace

bool has_lumped_events(const Model& model) {
  return std::ranges::any_of(model.reactions, [&](const Reaction& reaction) {
    return reaction.is_net || std::ranges::any_of(reaction.reactants, [&](const Participant& each) {
             return is_counted_twice(model, reaction, each);
           });
  });
}

Model as_single_events(Model model, const Values& values, double system_size) {
  const FluxSplitter splitter(model, values);
  for (Reaction reaction : std::exchange(model.reactions, {})) {
    for (const Participant& each : reaction.reactants) {
      for (long taken = 1; is_counted_twice(model, reaction, each) && taken < each.coefficient.integer(); ++taken) {
        const Expr left = call(Function::max, {each.symbol - Rational(taken) / Expr::from_double(system_size), 0});
        if (values.at_start(each.symbol) > 0) reaction.flux = reaction.flux * left / each.symbol;
      }
    }
    if (!std::exchange(reaction.is_net, false) || reaction.changes.empty()) {
      model.reactions.push_back(std::move(reaction));
      continue;
    }
    const auto parts = splitter.split(reaction.flux);
    if (!parts) {
      throw InputError(reaction.origin.error(
          "this reversible reaction has no plain forward and backward rate, which is not supported in a random run",
          "write it as two reactions, or mark it as not reversible"));
    }
    reaction.flux = reaction.rate = parts->first;
    model.reactions.push_back(reaction);
    if (parts->second.is_zero()) continue;
    reaction.flux = reaction.rate = parts->second;
    std::swap(reaction.reactants, reaction.products);
    for (Change& change : reaction.changes) change.amount = -change.amount;
    model.reactions.push_back(std::move(reaction));
  }
  return model;
}

}  // namespace rxn
