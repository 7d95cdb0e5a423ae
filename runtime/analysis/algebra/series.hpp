#pragma once

#include "lang/symbolic/derivative.hpp"
#include "runtime/analysis/algebra/arithmetic.hpp"

namespace rxn {

/// A power series in one variable, cut off at a fixed length. The constant term comes first.
template <class Number>
struct Series {
  std::vector<Number> terms;

  Series operator+(Series other) const {
    for (std::size_t i = 0; i < terms.size(); ++i) other.terms[i] = terms[i] + other.terms[i];
    return other;
  }
  Series operator*(const Series& other) const {
    Series result = *this;
    for (std::size_t k = 0; k < terms.size(); ++k) {
      result.terms[k] = terms[0] * other.terms[k];
      for (std::size_t i = 1; i <= k; ++i) result.terms[k] = result.terms[k] + terms[i] * other.terms[k - i];
    }
    return result;
  }
};

/// For `evaluate_in`: the Taylor series of an expression along a curve of states.
template <class Base>
struct SeriesArithmetic {
  using Number = Series<typename Base::Number>;
  std::span<const Number> curve;
  std::size_t length;

  [[nodiscard]] Number constant(const typename Base::Number& value) const {
    Number series{std::vector(length, Base::number(0))};
    series.terms[0] = value;
    return series;
  }
  [[nodiscard]] Number number(const Rational& value) const { return constant(Base::number(value)); }
  [[nodiscard]] Number symbol(const Expr& symbol) const {
    return symbol.is(Role::species) ? curve[symbol.index()] : constant(Base{}.symbol(symbol));
  }

  [[nodiscard]] Number power(const Number& base, long exponent) const {
    constexpr long highest_multiplied = 8;
    if (exponent < 0 || exponent > highest_multiplied) return compose(rxn::power(argument(), Rational(exponent)), base);
    Number result = base;
    for (long i = 1; i < exponent; ++i) result = result * base;
    return result;
  }
  [[nodiscard]] Number power(const Number& base, const Number& exponent) const {
    return call(Function::exp, {exponent * call(Function::log, {base})});
  }
  [[nodiscard]] Number call(Function function, const std::vector<Number>& arguments) const {
    if (is_piecewise(function) || arguments.empty()) throw std::domain_error("not smooth");
    return compose(rxn::call(function, {argument()}), arguments[0]);
  }

 private:
  static Expr argument() { return Expr::symbol(Role::species, 0, "u"); }

  /// Σ f⁽ᵏ⁾(u₀)·(u − u₀)ᵏ/k!
  [[nodiscard]] Number compose(Expr function, Number inner) const {
    const auto centre = std::exchange(inner.terms[0], Base::number(0));
    Number result = number(0);
    Number offset_power = number(1);
    for (std::size_t k = 1; k <= length; ++k) {
      result = result + constant(evaluate_in(Base{{&centre, 1}}, function)) * offset_power;
      function = derivative(function, argument()) / Rational(static_cast<long>(k));
      offset_power = offset_power * inner;
    }
    return result;
  }
};

}  // namespace rxn
