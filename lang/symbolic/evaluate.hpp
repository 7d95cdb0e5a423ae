#pragma once

#include <span>
#include <vector>

#include "lang/symbolic/expr.hpp"

namespace rxn {

/// Evaluates in any kind of number that has + and *. `arithmetic` supplies the rest:
/// `number(Rational)`, `symbol(Expr)`, `power(base, long)`, `power(base, exponent)` and `call(Function, arguments)`.
template <class Arithmetic>
auto evaluate_in(const Arithmetic& arithmetic, const Expr& expr) -> decltype(arithmetic.symbol(expr)) {
  using Value = decltype(arithmetic.symbol(expr));
  switch (expr.kind()) {
    case Kind::number: return arithmetic.number(expr.value());
    case Kind::symbol: return arithmetic.symbol(expr);
    case Kind::power:
      if (const auto whole = expr[1].integer()) return arithmetic.power(evaluate_in(arithmetic, expr[0]), *whole);
      return arithmetic.power(evaluate_in(arithmetic, expr[0]), evaluate_in(arithmetic, expr[1]));
    case Kind::call: {
      std::vector<Value> arguments;
      for (const Expr& argument : expr.operands()) arguments.push_back(evaluate_in(arithmetic, argument));
      return arithmetic.call(expr.function(), arguments);
    }
    default: {
      Value result = evaluate_in(arithmetic, expr[0]);
      for (const Expr& operand : expr.operands().subspan(1)) {
        const Value next = evaluate_in(arithmetic, operand);
        result = expr.is(Kind::sum) ? result + next : result * next;
      }
      return expr.value().is_one() ? result : arithmetic.number(expr.value()) * result;
    }
  }
}

struct Bindings {
  std::span<const double> parameters{};
  std::span<const double> species{};
  double time = 0;
};

/// For occasional use; runs go through runtime/kernel. A symbol without a value gives NaN.
double evaluate(const Expr& expr, const Bindings& bindings = {});

}  // namespace rxn
