#pragma once

#include "lang/symbolic/interval.hpp"

namespace rxn {

/// Like `enclose`, but it holds the limit of a 0/0 too. It takes each side of the singularity in turn, and so sees
/// that x/(1 − exp(−x)) is never negative.
Interval enclose_across_limits(const Expr& expr, const IntervalBindings& bindings);

/// The same. Where the sign of a sum is in doubt it also tries other forms, in which a symbol occurs less often:
/// k + k·sin(t) as k·(1 + sin(t)), and 1 − x/(K + x) as K/(K + x).
Interval enclose_sharply(const Expr& expr, const IntervalBindings& bindings);

}  // namespace rxn
