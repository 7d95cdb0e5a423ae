#include "lang/symbolic/evaluate.hpp"

#include <cmath>
#include <limits>
#include <numbers>

namespace rxn {
namespace {

struct FloatingPoint {
  const Bindings& bindings;

  static double number(const Rational& value) { return value.to_double(); }
  static double power(double base, long exponent) { return std::pow(base, static_cast<double>(exponent)); }
  static double power(double base, double exponent) { return std::pow(base, exponent); }
  static double call(Function function, std::vector<double> arguments) {
    arguments.resize(3);
    return apply(function, arguments[0], arguments[1], arguments[2]);
  }
  [[nodiscard]] double symbol(const Expr& expr) const {
    if (expr.is(Role::pi)) return std::numbers::pi;
    if (expr.is(Role::time)) return bindings.time;
    const auto values = expr.is(Role::species) ? bindings.species : bindings.parameters;
    const bool bound = (expr.is(Role::species) || expr.is(Role::parameter)) && expr.index() < values.size();
    return bound ? values[expr.index()] : std::numeric_limits<double>::quiet_NaN();
  }
};

}  // namespace

double evaluate(const Expr& expr, const Bindings& bindings) { return evaluate_in(FloatingPoint{bindings}, expr); }

}  // namespace rxn
