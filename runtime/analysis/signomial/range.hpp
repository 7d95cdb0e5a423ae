#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "lang/symbolic/interval.hpp"

namespace rxn::signomial {

constexpr double infinity = Interval::infinity;
constexpr double epsilon = std::numeric_limits<double>::epsilon();

/// Bounds on a size that was worked out to within `ulps`. They keep far from underflow, where that would not hold.
inline double rounded_down(double size, double ulps = 2) {
  return size < 1e-290 ? 0 : std::min(size, 1e290) * (1 - ulps * epsilon);
}
inline double rounded_up(double size, double ulps = 2) {
  return size > 1e290 ? infinity : std::max(size, 1e-290) * (1 + ulps * epsilon);
}

/// What a real number may be: its possible signs, and bounds on its size unless it is zero. Unlike an interval, it can
/// say "positive, however small", which keeps an equilibrium on the boundary apart from those inside.
struct Range {
  static constexpr unsigned negative = 1, zero = 2, positive = 4, nonzero = negative | positive;

  unsigned signs = negative | zero | positive;
  double least = 0;
  double most = infinity;

  static Range of(Interval values) {
    const unsigned signs =
        (values.low < 0 ? negative : 0) | (values.contains(0) ? zero : 0) | (values.high > 0 ? positive : 0);
    const double least = std::max({values.low, -values.high, 0.0});
    return {signs, rounded_down(least, 0), rounded_up(values.magnitude(), 0)};
  }

  [[nodiscard]] bool is_empty() const { return signs == 0; }
  [[nodiscard]] bool is_zero() const { return signs == zero; }
  [[nodiscard]] bool may_be(unsigned some) const { return (signs & some) != 0; }
  [[nodiscard]] bool has_one_sign() const { return signs == negative || signs == positive; }
  [[nodiscard]] bool is_settled() const { return is_zero() || has_one_sign(); }
  [[nodiscard]] double low() const { return may_be(negative) ? -most : (may_be(zero) ? 0 : least); }
  [[nodiscard]] double high() const { return may_be(positive) ? most : (may_be(zero) ? 0 : -least); }
  [[nodiscard]] Interval hull() const { return {low(), high()}; }
};

/// A range for each column of a system.
using Region = std::vector<Range>;

inline unsigned opposite(unsigned signs) {
  return (signs & Range::zero) | (signs & Range::negative) << 2U | (signs & Range::positive) >> 2U;
}

inline Range operator*(const Range& a, const Range& b) {
  const unsigned signs = (a.may_be(Range::positive) ? b.signs : 0) |
                         (a.may_be(Range::negative) ? opposite(b.signs) : 0) | (a.signs & Range::zero);
  return {signs, rounded_down(a.least * b.least), rounded_up(a.most * b.most)};
}

inline Range intersection(const Range& a, const Range& b) {
  const Range both{a.signs & b.signs, std::max(a.least, b.least), std::min(a.most, b.most)};
  return both.least <= both.most ? both : Range{both.signs & Range::zero, a.least, a.most};
}

inline Range either(const Range& a, const Range& b) {
  if (!a.may_be(Range::nonzero)) return {a.signs | b.signs, b.least, b.most};
  if (!b.may_be(Range::nonzero)) return {a.signs | b.signs, a.least, a.most};
  return {a.signs | b.signs, std::min(a.least, b.least), std::max(a.most, b.most)};
}

inline Region intersection(Region a, const Region& b) {
  for (std::size_t column = 0; column < a.size(); ++column) a[column] = intersection(a[column], b[column]);
  return a;
}

inline Region either(Region a, const Region& b) {
  for (std::size_t column = 0; column < a.size(); ++column) a[column] = either(a[column], b[column]);
  return a;
}

/// The part of the range that is within the interval, which bounds the two signs separately.
inline Range within(const Range& range, Interval values) {
  const auto side = [&](unsigned sign, double from, double to) {
    return intersection(range, {to > 0 ? sign : 0, rounded_down(from, 0), rounded_up(to, 0)});
  };
  Range result =
      either(side(Range::positive, values.low, values.high), side(Range::negative, -values.high, -values.low));
  if (values.contains(0)) result.signs |= range.signs & Range::zero;
  return result;
}

/// The logarithm of the size.
inline Interval logarithm(const Range& range) { return apply(Function::log, {range.least, range.most}, {}, {}); }

}  // namespace rxn::signomial
