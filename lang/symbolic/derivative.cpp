#include "lang/symbolic/derivative.hpp"

#include <algorithm>
#include <map>

#include "lang/symbolic/transform.hpp"

namespace rxn {
namespace {

/// f′(u) for a smooth function of one argument.
Expr outer_slope(const Expr& expr) {
  const Expr& u = expr[0];
  switch (expr.function()) {
    case Function::exp: return expr;
    case Function::log: return 1 / u;
    case Function::log10: return 1 / (call(Function::log, {10}) * u);
    case Function::sin: return call(Function::cos, {u});
    case Function::cos: return -call(Function::sin, {u});
    case Function::tan: return 1 + power(expr, 2);
    case Function::tanh: return 1 - power(expr, 2);
    case Function::sinh: return call(Function::cosh, {u});
    case Function::cosh: return call(Function::sinh, {u});
    case Function::asin: return 1 / sqrt(1 - power(u, 2));
    case Function::acos: return -1 / sqrt(1 - power(u, 2));
    case Function::atan: return 1 / (1 + power(u, 2));
    case Function::asinh: return 1 / sqrt(power(u, 2) + 1);
    case Function::acosh: return 1 / sqrt(power(u, 2) - 1);
    case Function::atanh: return 1 / (1 - power(u, 2));
    case Function::abs: return call(Function::if_else, {call(Function::less, {u, 0}), -1, 1});
    case Function::rounded: return 1;
    case Function::factorial: return call(Function::nan, {});
    default: return 0;
  }
}

class Differentiator {
 public:
  explicit Differentiator(const Expr& symbol) : symbol_(symbol) {}

  Expr operator()(const Expr& expr) {
    if (!expr.has(symbol_.role())) return 0;
    if (expr.is(Kind::symbol)) return expr == symbol_ ? 1 : 0;
    constexpr std::size_t least_remembered_size = 24;
    if (expr.size() < least_remembered_size) return of_operation(expr);
    if (const auto found = done_.find(expr); found != done_.end()) return found->second;
    return done_.emplace(expr, of_operation(expr)).first->second;
  }

 private:
  Expr of_operation(const Expr& expr) {
    if (expr.is(Kind::power)) return of_power(expr);
    if (expr.is(Kind::call)) return of_call(expr);
    std::vector<Expr> terms;
    for (std::size_t i = 0; i < expr.operands().size(); ++i) {
      Expr slope = (*this)(expr[i]);
      if (slope.is_zero()) continue;
      if (expr.is(Kind::product)) {
        std::vector<Expr> factors(expr.operands().begin(), expr.operands().end());
        factors[i] = slope;
        if (slope.is_one()) factors.erase(factors.begin() + static_cast<std::ptrdiff_t>(i));
        slope = expr.with_operands(std::move(factors));
      }
      terms.push_back(std::move(slope));
    }
    return sum(std::move(terms));
  }

  Expr of_power(const Expr& expr) {
    const Expr base_slope = (*this)(expr[0]);
    const Expr exponent_slope = (*this)(expr[1]);
    Expr result = base_slope.is_zero() ? 0 : product({expr[1], power(expr[0], expr[1] - 1), base_slope});
    if (exponent_slope.is_zero()) return result;
    return result + product({call(Function::log, {expr[0]}), expr, exponent_slope});
  }

  Expr of_call(const Expr& expr) {
    const Function function = expr.function();
    if (function == Function::if_else) return call(function, {expr[0], (*this)(expr[1]), (*this)(expr[2])});
    if (function == Function::min || function == Function::max) {
      const Expr first = call(function == Function::min ? Function::less : Function::greater, {expr[0], expr[1]});
      return call(Function::if_else, {first, (*this)(expr[0]), (*this)(expr[1])});
    }
    // The past does not move with the present.
    const Expr inner = is_condition(function) || function == Function::delay ? 0 : (*this)(expr[0]);
    return inner.is_zero() ? inner : inner * outer_slope(expr);
  }

  const Expr& symbol_;
  ExprMap<Expr> done_;
};

}  // namespace

Expr derivative(const Expr& expr, const Expr& symbol) { return Differentiator(symbol)(expr); }

Gradient species_gradient(const Expr& expr, bool tidied) {
  std::map<std::size_t, std::vector<Expr>> slopes;
  for (const Expr& term : expr.terms()) {
    for (const Expr& species : symbols(term, Role::species)) {
      const Expr slope = derivative(term, species);
      slopes[species.index()].push_back(tidied ? tidy(slope) : slope);
    }
  }
  Gradient gradient;
  for (auto& [index, terms] : slopes) {
    Expr slope = sum(std::move(terms));
    if (!slope.is_zero()) gradient.emplace_back(index, std::move(slope));
  }
  return gradient;
}

}  // namespace rxn
