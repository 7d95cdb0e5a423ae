#pragma once

#include <span>
#include <vector>

#include "lang/symbolic/evaluate.hpp"

namespace rxn {

/// One coordinate of the point at which a limit is taken.
struct LimitVariable {
  Expr symbol;
  double value = 0;
  /// Zero is then approached from above only.
  bool is_non_negative = false;
};

/// The value of an expression at or near a removable singularity, where floating point gave `rounded`: 0/0, or a
/// number spoilt by cancellation. At a pole, and where there is no limit, the result is still `rounded`.
///
/// It is worked out in ball arithmetic. At the singularity itself the point is approached along several lines and
/// parabolas, which must agree; that is evidence of a limit, and no proof. The species and the time move, and the
/// parameters too if the expression is undefined without that.
double limit_value(const Expr& expr, std::span<const LimitVariable> point, double rounded);

/// Like `evaluate`, but a 0/0 takes its limit.
double evaluate_with_limits(const Expr& expr, const Bindings& bindings);

/// A quotient loses its digits near a removable singularity once a sum in `above` and a sum in `below` nearly cancel.
/// An empty list asks for nothing. A logarithm counts as a sum, of its argument and −1.
struct CancellingSums {
  std::vector<Expr> above{}, below{};
};

/// For the outermost operation of `expr`; none if it plainly has no removable singularity that rounding could spoil.
std::vector<CancellingSums> cancelling_sums(const Expr& expr);

}  // namespace rxn
