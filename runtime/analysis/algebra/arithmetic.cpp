#include "runtime/analysis/algebra/arithmetic.hpp"

namespace rxn {
namespace {

Expr as_number(const Algebraic& value) {
  if (const auto rational = value.rational()) return *rational;
  throw std::domain_error("not rational");
}

Algebraic as_exact(const Expr& value) {
  if (value.is(Kind::number)) return value.value();
  throw std::domain_error("not rational");
}

}  // namespace

Algebraic ExactArithmetic::symbol(const Expr& symbol) const {
  return symbol.is(Role::species) ? state[symbol.index()] : as_exact(symbol);
}

Algebraic ExactArithmetic::power(const Algebraic& base, long exponent) {
  constexpr long highest_power = 1000;
  if (std::abs(exponent) > highest_power) throw OverBudget();
  const Algebraic factor = exponent < 0 ? base.inverse() : base;
  Algebraic result = Rational(1);
  for (long i = std::abs(exponent); i > 0; --i) result = result * factor;
  return result;
}

Algebraic ExactArithmetic::power(const Algebraic& base, const Algebraic& exponent) {
  return as_exact(rxn::power(as_number(base), as_number(exponent)));
}

Algebraic ExactArithmetic::call(Function function, const std::vector<Algebraic>& arguments) {
  std::vector<Expr> numbers;
  for (const Algebraic& argument : arguments) numbers.push_back(as_number(argument));
  return as_exact(rxn::call(function, std::move(numbers)));
}

Ball BallArithmetic::call(Function function, const std::vector<Ball>& arguments) {
  Ball undefined = number(0).inverse();
  if (arguments.empty()) return undefined;
  const auto choose = [&](const Ball& test, const Ball& if_positive, const Ball& if_negative) {
    if (test.sign() == 0) return undefined;
    return test.sign() > 0 ? if_positive : if_negative;
  };
  const Ball& first = arguments.front();
  const Ball& last = arguments.back();
  if (is_comparison(function))
    return choose(first - last, number(compare(function, 1) ? 1 : 0), number(compare(function, -1) ? 1 : 0));
  switch (function) {
    case Function::abs: return choose(first, first, -first);
    case Function::min: return choose(first - last, last, first);
    case Function::max: return choose(first - last, first, last);
    case Function::if_else: return choose(first - number(Rational(1, 2)), arguments[1], last);
    default: return first.apply(function);
  }
}

Ball as_ball(double value) { return {std::complex<double>(value), BallArithmetic::precision}; }

std::vector<Ball> as_balls(std::span<const double> state) {
  std::vector<Ball> balls;
  for (const double value : state) balls.push_back(as_ball(value));
  return balls;
}

Matrix<Ball> evaluate_in_balls(const Matrix<Expr>& matrix, std::span<const Ball> state) {
  return map_entries(matrix, [&](const Expr& entry) { return evaluate_in(BallArithmetic{state}, entry); });
}

}  // namespace rxn
