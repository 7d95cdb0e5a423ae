#include "runtime/analysis/recast/units.hpp"

#include "lang/symbolic/transform.hpp"

namespace rxn {
namespace {

/// The power of each symbol's unit, by its place among the symbols. It may have an exponent's parameter in it.
using Dimension = SparseVector<Fraction>;

class DimensionalAnalysis {
 public:
  DimensionalAnalysis(const std::vector<Expr>& rates, const Simplifier& simplify)
      : simplify_(simplify),
        symbols_(symbols_of(rates, simplify.assumptions.model)),
        ring_(ring_of(rates, simplify)),
        space_(symbols_.size(), number(1)) {
    for (const Quantity& species : simplify.assumptions.model.species)
      require_alike(rates[species.symbol.index()], species.symbol / Expr::time());
    basis_ = space_.basis();
  }

  /// In the order of their definitions.
  [[nodiscard]] std::vector<Expr> removable() const {
    const Assumptions& assumptions = simplify_.assumptions;
    std::vector<Expr> found;
    for (const Expr& symbol : symbols_) {
      if (symbol.is(Role::parameter) && is_strict(assumptions.sign_of(symbol)) && assumptions.present(symbol) != 0)
        found.push_back(symbol);
    }
    return found;
  }

  /// Removes the first that it can of the `preferred`. Where that leaves a scale free, a start sets it.
  [[nodiscard]] Units removing(const std::vector<Expr>& preferred) const {
    const Assumptions& assumptions = simplify_.assumptions;
    const auto rank = [&](std::size_t i) {
      const auto place = static_cast<std::size_t>(std::ranges::find(preferred, symbols_[i]) - preferred.begin());
      const bool has_start = symbols_[i].is(Role::species) && assumptions.present(symbols_[i]) > 0;
      return std::pair(place < preferred.size() ? place : preferred.size() + (has_start ? 0 : 1), i);
    };
    Units units;
    for (const Expr& symbol : symbols_) units.of.emplace(symbol, 1);
    for (const auto& [pivot, powers] : echelon_form(basis_, rank)) {
      if (rank(pivot).first > preferred.size()) continue;
      const Expr& base = symbols_[pivot];
      if (base.is(Role::parameter)) units.removed.push_back(base);
      const Expr size = assumptions.sign_of(base) == Sign::negative ? -base : base;
      for (const auto& [i, exponent] : powers)
        units.of[symbols_[i]] = units.of[symbols_[i]] * power(size, simplify_.write(exponent));
    }
    return units;
  }

 private:
  static std::vector<Expr> symbols_of(const std::vector<Expr>& rates, const Model& model) {
    std::vector<Expr> all;
    for (const Quantity& species : model.species) all.push_back(species.symbol);
    all.push_back(Expr::time());
    for (const Quantity& parameter : model.parameters) {
      if (std::ranges::any_of(rates, [&](const Expr& rate) { return contains(rate, parameter.symbol); }))
        all.push_back(parameter.symbol);
    }
    return all;
  }

  static RingPointer ring_of(const std::vector<Expr>& rates, const Simplifier& simplify) {
    std::vector<Expr> exponents;
    for (const Expr& rate : rates) {
      visit(rate, [&](const Expr& part) {
        if (part.is(Kind::power) && !part[1].varies()) exponents.push_back(part[1]);
        return true;
      });
    }
    return simplify.ring_for(exponents);
  }

  [[nodiscard]] Fraction number(const Rational& value) const { return Polynomial(ring_, value); }

  /// Zero has any dimension.
  Dimension require_alike(const Expr& a, const Expr& b) {
    if (a.is_zero() || b.is_zero()) return dimension_of(a.is_zero() ? b : a);
    Dimension first = dimension_of(a), difference = dimension_of(b);
    add_multiple(difference, number(-1), first);
    space_.require_zero(difference);
    return first;
  }

  Dimension dimension_of(const Expr& expr) {
    if (expr.is_constant()) return {};
    if (expr.is(Kind::symbol)) return {{std::ranges::find(symbols_, expr) - symbols_.begin(), number(1)}};
    if (expr.is(Kind::call)) return of_call(expr);
    Dimension result;
    if (expr.is(Kind::power)) {
      require_alike(expr[1], 1);
      expr[1].varies() ? void(require_alike(expr[0], 1))
                       : add_multiple(result, to_fraction(ring_, expr[1]), dimension_of(expr[0]));
    } else if (expr.is(Kind::product)) {
      for (const Expr& factor : expr.operands()) add_multiple(result, number(1), dimension_of(factor));
    } else {
      result = dimension_of(expr[0]);
      for (const Expr& term : expr.operands().subspan(1)) {
        Dimension difference = dimension_of(term);
        add_multiple(difference, number(-1), result);
        space_.require_zero(difference);
      }
    }
    return result;
  }

  Dimension of_call(const Expr& expr) {
    using enum Function;
    if (expr.is(abs)) return dimension_of(expr[0]);
    if (expr.is(min) || expr.is(max)) return require_alike(expr[0], expr[1]);
    if (is_comparison(expr.function())) {
      require_alike(expr[0], expr[1]);
      return {};
    }
    for (const Expr& argument : expr.operands().first(expr.is(if_else) ? 1 : expr.operands().size()))
      require_alike(argument, 1);
    return expr.is(if_else) ? require_alike(expr[1], expr[2]) : Dimension();
  }

  const Simplifier& simplify_;
  std::vector<Expr> symbols_;
  RingPointer ring_;
  NullSpace<Fraction> space_;
  std::vector<Dimension> basis_;
};

/// How much it would help to be rid of each parameter: most inside a saturating or other nonlinear function, and then
/// in front of one.
ExprMap<std::size_t> nuisances(const std::vector<Expr>& rates) {
  constexpr std::size_t inside = 20, in_front = 7;
  const auto is_nonlinear = [](const Expr& factor) {
    return factor.varies() && (factor.base().is(Kind::call) ||
                               (factor.base().is(Kind::sum) && factor.exponent().integer().value_or(-1) < 0));
  };
  ExprMap<std::size_t> weights;
  for (const Expr& rate : rates) {
    for (const Expr expanded = expand(rate); const Expr& term : expanded.terms()) {
      if (std::ranges::none_of(term.factors(), is_nonlinear)) continue;
      for (const Expr& factor : term.factors()) {
        for (const Expr& each : symbols(factor, Role::parameter))
          weights[each] = std::max(weights[each], is_nonlinear(factor) ? inside : in_front);
      }
    }
  }
  return weights;
}

std::size_t awkwardness(const Units& units, const ExprMap<std::size_t>& weights) {
  constexpr std::size_t of_a_root = 12;
  std::size_t total = 0;
  for (const auto& [symbol, unit] : units.of) {
    if (std::ranges::count(units.removed, symbol) > 0) continue;
    total += (symbol.is(Role::parameter) ? 1 : 2) * unit.factors().size() +
             (weights.contains(symbol) ? weights.at(symbol) : 0);
    for (const Expr& factor : unit.factors())
      total += !factor.exponent().integer() ? of_a_root : (factor.exponent().value().abs().is_one() ? 0 : 1);
  }
  return total;
}

}  // namespace

Units choose_units(const std::vector<Expr>& rates, const Simplifier& simplify) {
  const DimensionalAnalysis analysis(rates, simplify);
  const ExprMap<std::size_t> weights = nuisances(rates);
  const std::vector<Expr> removable = analysis.removable();
  Units best = analysis.removing(removable);
  // The sets that can be removed are the bases of a matroid, so swapping one at a time can reach any of them.
  constexpr double share = 0.5;
  within_share(*simplify.budget, share, [&] {
    for (bool has_improved = true; std::exchange(has_improved, false);) {
      for (const Expr& newcomer : removable) {
        for (std::size_t k = 0; k < best.removed.size() && std::ranges::count(best.removed, newcomer) == 0; ++k) {
          std::vector<Expr> preferred = best.removed;
          preferred[k] = newcomer;
          Units other = analysis.removing(preferred);
          if (other.removed.size() < best.removed.size() || awkwardness(other, weights) >= awkwardness(best, weights))
            continue;
          best = std::move(other);
          has_improved = true;
        }
      }
    }
  });
  return best;
}

}  // namespace rxn
