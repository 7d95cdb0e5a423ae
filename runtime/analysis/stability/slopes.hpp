#pragma once

#include <optional>

#include "lang/model/model.hpp"
#include "lang/symbolic/interval.hpp"

namespace rxn {

/// An entry of a Jacobian as an expression that is defined all over the box, and has the entry's limit there. A term
/// that divides by zero is dropped if it is shown to vanish, as x²/√(x² + y²) does at the origin. Nothing if one is
/// left, as y/√x is, for then the entry may have no limit. It must not be piecewise.
std::optional<Expr> continuous_slope(const Expr& entry, std::span<const Interval> box, const Model& model);

}  // namespace rxn
