#pragma once

#include <optional>
#include <span>
#include <utility>

#include "lang/symbolic/expr.hpp"

namespace rxn {

/// The symbol stands for value + offset·2^offset_exponent.
struct PreciseInput {
  Expr symbol;
  Rational value;
  double offset = 0;
  long offset_exponent = 0;
};

struct PreciseValue {
  /// Nothing if it is undefined, or the precision is too low to give a double's digits.
  std::optional<double> value;
  /// Whether a divisor, or the argument of a logarithm, could not be told from zero.
  bool is_singular = false;
};

/// Evaluates in real ball arithmetic with this many bits. A symbol that is not among the inputs is undefined.
PreciseValue evaluate_precisely(const Expr& expr, std::span<const PreciseInput> inputs, long precision);

/// Counts what `evaluate_precisely` does in this thread. A run whose rates need it is far slower than its steps
/// suggest.
class PreciseWork {
 public:
  /// Operations on balls since the last call, or since the start of this count. Each takes about 0.3 µs.
  double take() { return so_far() - std::exchange(taken_, so_far()); }

 private:
  static double so_far();

  double taken_ = so_far();
};

}  // namespace rxn
