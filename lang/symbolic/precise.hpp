#pragma once

#include <optional>
#include <span>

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

}  // namespace rxn
