#pragma once

#include "lang/symbolic/evaluate.hpp"
#include "runtime/analysis/algebra/algebraic.hpp"
#include "runtime/analysis/algebra/matrices.hpp"

/// Kinds of number for `evaluate_in`, at a state. The expressions have no parameters.
namespace rxn {

/// Throws std::domain_error where the value is undefined, or is not a number of the state's field.
struct ExactArithmetic {
  using Number = Algebraic;
  std::span<const Algebraic> state;

  static Algebraic number(const Rational& value) { return value; }
  [[nodiscard]] Algebraic symbol(const Expr& symbol) const;
  static Algebraic power(const Algebraic& base, long exponent);
  static Algebraic power(const Algebraic& base, const Algebraic& exponent);
  static Algebraic call(Function function, const std::vector<Algebraic>& arguments);
};

/// Gives a ball that holds everything where the value is undefined, or a condition is too close to tell.
struct BallArithmetic {
  using Number = Ball;
  static constexpr long precision = 256;
  std::span<const Ball> state;

  static Ball number(const Rational& value) { return {value, precision}; }
  [[nodiscard]] Ball symbol(const Expr& symbol) const {
    return symbol.is(Role::pi) ? Ball::pi(precision) : state[symbol.index()];
  }
  static Ball power(const Ball& base, long exponent) { return base.pow(exponent); }
  static Ball power(const Ball& base, const Ball& exponent) { return base.pow(exponent); }
  static Ball call(Function function, const std::vector<Ball>& arguments);
};

Ball as_ball(double value);
std::vector<Ball> as_balls(std::span<const double> state);
Matrix<Ball> evaluate_in_balls(const Matrix<Expr>& matrix, std::span<const Ball> state);

}  // namespace rxn
