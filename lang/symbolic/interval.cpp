#include "lang/symbolic/interval.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "lang/symbolic/evaluate.hpp"

namespace rxn {
namespace {

constexpr double infinity = Interval::infinity;
constexpr double epsilon = std::numeric_limits<double>::epsilon();
constexpr double tiniest = std::numeric_limits<double>::min();
/// More than the error of the C library's functions, in units of the last place.
constexpr double library_error = 8;

/// Below `value` by at least `ulps`, with the same sign. Zero is taken to be exact.
double down(double value, double ulps = 1) {
  if (value == infinity) return std::numeric_limits<double>::max();
  if (std::abs(value) < tiniest) return value < 0 ? -tiniest : 0;
  return value - std::abs(value) * epsilon * ulps;
}
double up(double value, double ulps = 1) { return -down(-value, ulps); }

/// Keeps a result that underflowed apart from a true zero.
double nonzero(double value) { return value == 0 ? std::copysign(tiniest / 2, value) : value; }

/// A product with ±1 stays exact, as at the crests of a sine.
inline Interval times(double a, double b) {
  if (a == 0 || b == 0) return {};
  const double product = nonzero(a * b);
  const bool is_exact = (std::abs(a) == 1 || std::abs(b) == 1) && std::isfinite(product);
  return is_exact ? Interval{product, product} : Interval{down(product), up(product)};
}

/// No more than a + b, and equal to it if that is a double. The error of the sum is Knuth's TwoSum.
double sum_down(double a, double b) {
  const double sum = a + b;
  const double b_share = sum - a;
  return (a - (sum - b_share)) + (b - b_share) >= 0 ? sum : down(sum);
}

Interval from_library(double low, double high) {
  if (std::isnan(low) || std::isnan(high)) return Interval::whole();
  return {down(low, library_error), up(high, library_error)};
}

Interval increasing(Function function, Interval a, Interval domain = Interval::whole()) {
  return from_library(apply(function, std::max(a.low, domain.low)), apply(function, std::min(a.high, domain.high)));
}

Interval magnitude(Interval a) {
  if (a.contains(0)) return {0, std::max(-a.low, a.high)};
  return a.low > 0 ? a : -a;
}

/// Whether `phase` plus some whole number of periods may lie in `a`.
bool meets(Interval a, double phase, double period) {
  const double slack = 1e-12 * (1 + magnitude(a).high);
  return std::floor((a.high + slack - phase) / period) >= std::ceil((a.low - slack - phase) / period);
}

Interval wave(Function function, Interval a) {
  constexpr double turn = 2 * std::numbers::pi;
  if (!(a.width() < turn)) return {-1, 1};
  if (a.is_zero()) return apply(function, 0.0);
  const double crest = function == Function::sin ? turn / 4 : 0;
  const Interval ends = hull(apply(function, a.low), apply(function, a.high));
  const Interval widened = from_library(ends.low, ends.high);
  return {meets(a, crest + turn / 2, turn) ? -1 : std::max(widened.low, -1.0),
          meets(a, crest, turn) ? 1 : std::min(widened.high, 1.0)};
}

Interval truth(Interval a) { return {a.contains(0) ? 0.0 : 1.0, a.is_zero() ? 0.0 : 1.0}; }

Interval comparison(Function function, Interval a, Interval b) {
  Interval result{1, 0};
  const auto admit = [&](int sign) { result = hull(result, compare(function, sign) ? 1 : 0); };
  if (a.low < b.high) admit(-1);
  if (a.high > b.low) admit(1);
  if (a.low <= b.high && b.low <= a.high) admit(0);
  return result;
}

struct Enclosing {
  const IntervalBindings& bindings;

  static Interval number(const Rational& value) {
    const double nearest = value.to_double();
    constexpr std::size_t exact_bits = 53;
    if (value.is_integer() && value.bits() <= exact_bits) return nearest;
    return {down(nonzero(nearest)), up(nonzero(nearest))};
  }
  static Interval power(Interval base, long exponent) { return pow(base, static_cast<double>(exponent)); }
  static Interval power(Interval base, Interval exponent) { return pow(base, exponent); }
  static Interval call(Function function, std::vector<Interval> arguments) {
    arguments.resize(3);
    return apply(function, arguments[0], arguments[1], arguments[2]);
  }
  [[nodiscard]] Interval symbol(const Expr& expr) const {
    if (expr.is(Role::pi)) return {down(std::numbers::pi), up(std::numbers::pi)};
    if (expr.is(Role::time)) return bindings.time;
    const auto values = expr.is(Role::species) ? bindings.species : bindings.parameters;
    const bool bound = (expr.is(Role::species) || expr.is(Role::parameter)) && expr.index() < values.size();
    return bound ? values[expr.index()] : Interval::whole();
  }
};

}  // namespace

Interval::Interval(double point) : low(point), high(point) {
  if (std::isnan(point)) *this = whole();
}

Interval hull(Interval a, Interval b) { return {std::min(a.low, b.low), std::max(a.high, b.high)}; }

Interval range_from_samples(double first, double middle, double last) {
  // A parabola leaves the range of these three samples by at most an eighth of this.
  const double bend = std::abs(first - 2 * middle + last);
  const auto [low, high] = std::minmax({first, middle, last});
  return {low - bend, high + bend};
}

Interval intersection(Interval a, Interval b) { return {std::max(a.low, b.low), std::min(a.high, b.high)}; }

Interval operator+(Interval a, Interval b) {
  const double low = sum_down(a.low, b.low);
  const double high = -sum_down(-a.high, -b.high);
  return std::isnan(low) || std::isnan(high) ? Interval::whole() : Interval{low, high};
}

Interval operator-(Interval a) { return {-a.high, -a.low}; }
Interval operator-(Interval a, Interval b) { return a + -b; }

Interval operator*(Interval a, Interval b) {
  // Where neither changes sign, two of the four products are the ends.
  if (a.low > 0 && b.low > 0) return {times(a.low, b.low).low, times(a.high, b.high).high};
  if (a.high < 0 && b.low > 0) return {times(a.low, b.high).low, times(a.high, b.low).high};
  if (a.low > 0 && b.high < 0) return {times(a.high, b.low).low, times(a.low, b.high).high};
  return hull(hull(times(a.low, b.low), times(a.low, b.high)), hull(times(a.high, b.low), times(a.high, b.high)));
}

Interval operator/(Interval a, Interval b) {
  if (b.is_zero() || (b.low < 0 && b.high > 0)) return a * Interval::whole();
  const auto inverse_down = [](double x) { return x == 0 ? -infinity : (std::abs(x) == 1 ? x : down(1 / x)); };
  return a * Interval{inverse_down(b.high), -inverse_down(-b.low)};
}

Interval pow(Interval base, Interval exponent) {
  const auto raise = [](double x, double y) {
    const double value = x == 0 ? std::pow(x, y) : nonzero(std::pow(x, y));
    return std::abs(x) == 1 || y == 0 ? Interval(value) : from_library(value, value);
  };
  if (exponent.low == exponent.high && exponent.low == std::floor(exponent.low)) {
    if (exponent.low == 0) return 1;
    if (exponent.low == 1) return base;
    if (exponent.low < 0) return 1 / pow(base, -exponent);
    if (std::fmod(exponent.low, 2) == 0) base = magnitude(base);
    if (exponent.low == 2) return base * base;
    return hull(raise(base.low, exponent.low), raise(base.high, exponent.low));
  }
  if (base.high < 0 || (base.low < 0 && std::floor(exponent.high) >= exponent.low)) return Interval::whole();
  const double least = base.low > 0 ? base.low : 0;
  return hull(hull(raise(least, exponent.low), raise(least, exponent.high)),
              hull(raise(base.high, exponent.low), raise(base.high, exponent.high)));
}

Interval apply(Function function, Interval a, Interval b, Interval c) {
  using enum Function;
  if (is_comparison(function)) return comparison(function, a, b);
  switch (function) {
    case exp:
      return intersection(from_library(std::exp(a.low), nonzero(std::exp(a.high))),
                          {a.low >= 0 ? 1.0 : 0.0, a.high <= 0 ? 1 : Interval::infinity});
    case tanh: return intersection(increasing(function, a), {-1, 1});
    case log:
    case log10: return increasing(function, a, Interval::non_negative());
    case sin:
    case cos: return wave(function, a);
    case tan:
      return !(a.width() < std::numbers::pi) || meets(a, std::numbers::pi / 2, std::numbers::pi)
                 ? Interval::whole()
                 : increasing(function, a);
    case cosh: return a.is_zero() ? 1 : intersection(increasing(function, magnitude(a)), {1, Interval::infinity});
    case asin:
    case atanh: return increasing(function, a, {-1, 1});
    case acos: return from_library(std::acos(std::min(a.high, 1.0)), std::acos(std::max(a.low, -1.0)));
    case acosh: return increasing(function, a, {1, Interval::infinity});
    case factorial: return a.low >= 1 ? increasing(function, a) : Interval::whole();
    case abs: return magnitude(a);
    case min:
    case max:
    case floor:
    case ceil: return {apply(function, a.low, b.low), apply(function, a.high, b.high)};
    case if_else:
      if (a.is_zero()) return c;
      return a.contains(0) ? hull(b, c) : b;
    case rounded: return from_library(a.low, a.high);
    case infinity:
    case nan: return apply(function);
    case logical_and: return apply(min, truth(a), truth(b), c);
    case logical_or: return apply(max, truth(a), truth(b), c);
    case logical_not: return {1 - truth(a).high, 1 - truth(a).low};
    case delay: return Interval::whole();
    default: return increasing(function, a);
  }
}

Interval enclose(const Expr& expr, const IntervalBindings& bindings) { return evaluate_in(Enclosing{bindings}, expr); }

}  // namespace rxn
