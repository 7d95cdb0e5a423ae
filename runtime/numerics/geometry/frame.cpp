#include "runtime/numerics/geometry/frame.hpp"

#include <algorithm>

namespace rxn {

Interval with_margin(Interval range, double share, bool is_logarithmic) {
  constexpr double largest = 1e306;
  range = {std::max(range.low, -largest), std::min(range.high, largest)};
  if (is_logarithmic) {
    const double factor = std::max(std::exp(share * (std::log(range.high) - std::log(range.low))),
                                   range.high < 2 * range.low ? 2.0 : 1.0);
    return {std::max(range.low / factor, 1 / largest), std::min(range.high * factor, largest)};
  }
  if (range.magnitude() < 1 / largest) range = {0, 1};
  if (range.width() <= 1e-6 * range.magnitude()) range = hull(0, 2 * range.middle());
  return {range.low - share * range.width(), range.high + share * range.width()};
}

}  // namespace rxn
