#pragma once

#include <optional>
#include <vector>

#include "lang/symbolic/interval.hpp"

namespace rxn {

/// `value` is > 0, ≥ 0 or = 0, by the `comparison`.
struct Side {
  Expr value;
  Function comparison;
};

/// Piecewise rates within one region, where they have no `abs`, `min`, `max`, `if` or condition.
struct Piece {
  std::vector<Expr> rates;
  std::vector<Side> region{};
};

/// The pieces that may meet the box of species. Their regions do not overlap, and some may be empty. One in which a
/// rate is `nan()` is left out. Nothing if they are too many, or if a `floor` or `ceil` steps within the box.
std::optional<std::vector<Piece>> smooth_pieces(std::vector<Expr> rates, std::span<const Interval> box);

/// Whether it has a condition, `floor` or `ceil`. What has only `abs`, `min` and `max` has corners but no jumps.
bool may_jump(const Expr& expr);

}  // namespace rxn
