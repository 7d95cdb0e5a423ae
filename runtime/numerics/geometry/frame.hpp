#pragma once

#include <cmath>
#include <vector>

#include "lang/symbolic/interval.hpp"

namespace rxn {

/// In points from the top left corner, or in a chart's own units before it is placed.
struct Point {
  double x = 0, y = 0;

  Point operator+(Point other) const { return {x + other.x, y + other.y}; }
  Point operator-(Point other) const { return {x - other.x, y - other.y}; }
  Point operator*(double factor) const { return {x * factor, y * factor}; }
  [[nodiscard]] double length() const { return std::hypot(x, y); }
  [[nodiscard]] Point unit() const { return {x / length(), y / length()}; }
  [[nodiscard]] Point normal() const { return {-y, x}; }
  [[nodiscard]] bool is_finite() const { return std::isfinite(x) && std::isfinite(y); }
};
using Polyline = std::vector<Point>;

/// Maps values to a stretch of the page.
struct Scale {
  double low = 0, high = 1;
  bool is_logarithmic = false;
  double page_low = 0, page_high = 1;

  [[nodiscard]] double share(double value) const {
    return is_logarithmic ? (std::log(value) - std::log(low)) / (std::log(high) - std::log(low))
                          : (value - low) / (high - low);
  }
  [[nodiscard]] double value_at(double share) const {
    return is_logarithmic ? std::exp(std::log(low) + share * (std::log(high) - std::log(low)))
                          : low + share * (high - low);
  }
  [[nodiscard]] double operator()(double value) const { return page_low + share(value) * (page_high - page_low); }
};

struct Frame {
  Scale x, y;
  /// In a time plot, the numbers of its curves.
  std::vector<std::size_t> series{};

  [[nodiscard]] Point operator()(Point value) const { return {x(value.x), y(value.y)}; }
};

/// The range with a margin at each end. One that is no wider than rounding is opened up, so that a flat line stays
/// flat.
Interval with_margin(Interval range, double share = 0.04, bool is_logarithmic = false);

}  // namespace rxn
