#pragma once

#include <limits>
#include <span>

#include "lang/symbolic/expr.hpp"

namespace rxn {

/// A closed range of reals, perhaps unbounded, that is sure to hold the true value: every operation rounds outwards.
/// Zero stays exact, and zero times anything is zero. Where a function is undefined on part of its argument, the
/// result covers the rest.
struct Interval {
  static constexpr double infinity = std::numeric_limits<double>::infinity();

  double low = 0;
  double high = 0;

  Interval() = default;
  Interval(double point);  // NOLINT(google-explicit-constructor)
  Interval(double least, double greatest) : low(least), high(greatest) {}
  static Interval whole() { return {-infinity, infinity}; }
  static Interval non_negative() { return {0, infinity}; }

  [[nodiscard]] bool is_zero() const { return low == 0 && high == 0; }
  [[nodiscard]] bool contains(double value) const { return low <= value && value <= high; }
  [[nodiscard]] bool contains(Interval other) const { return low <= other.low && other.high <= high; }
  [[nodiscard]] double width() const { return high - low; }
  [[nodiscard]] double magnitude() const { return high > -low ? high : -low; }
  [[nodiscard]] double middle() const { return low / 2 + high / 2; }
};

Interval hull(Interval a, Interval b);
/// Of two enclosures of the same value.
/// Of a smooth function between three evenly spaced samples. It is likely, not sure.
Interval range_from_samples(double first, double middle, double last);
Interval intersection(Interval a, Interval b);
Interval operator+(Interval a, Interval b);
Interval operator-(Interval a);
Interval operator-(Interval a, Interval b);
Interval operator*(Interval a, Interval b);
Interval operator/(Interval a, Interval b);
Interval pow(Interval base, Interval exponent);
/// A condition that could go either way is [0, 1].
Interval apply(Function function, Interval a, Interval b, Interval c);

struct IntervalBindings {
  std::span<const Interval> parameters{};
  std::span<const Interval> species{};
  Interval time{};
};

Interval enclose(const Expr& expr, const IntervalBindings& bindings = {});

}  // namespace rxn
