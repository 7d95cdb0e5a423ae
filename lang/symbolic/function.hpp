#pragma once

#include <cstdint>
#include <span>
#include <string_view>

namespace rxn {

/// What a call node computes. A truth value is the number 1 or 0.
enum class Function : std::uint8_t {
  exp,
  log,
  log10,
  sin,
  cos,
  tan,
  tanh,
  sinh,
  cosh,
  asin,
  acos,
  atan,
  asinh,
  acosh,
  atanh,
  factorial,
  /// Its first argument, as long ago as its second says. Only a run, which has a past, can give it a value.
  delay,
  abs,
  min,
  max,
  floor,
  ceil,
  if_else,
  /// Its argument, marked as the rounding of a number that was too long to keep exactly.
  rounded,
  infinity,
  nan,
  less,
  less_equal,
  greater,
  greater_equal,
  equal,
  not_equal,
  logical_and,
  logical_or,
  logical_not,
};

struct FunctionInfo {
  Function function;
  std::string_view name;
  int arity;
};

/// Every function, in the order of the enumeration.
std::span<const FunctionInfo> all_functions();
const FunctionInfo& info(Function function);

constexpr bool is_comparison(Function f) { return f >= Function::less && f <= Function::not_equal; }
/// Comparisons and `and`, `or`, `not`: written as operators, and true or false.
constexpr bool is_condition(Function f) { return f >= Function::less; }
/// Has a jump or a corner somewhere.
constexpr bool is_piecewise(Function f) { return (f >= Function::abs && f <= Function::if_else) || is_condition(f); }

/// The value of a comparison whose left side minus its right side has the sign of `difference`.
template <class Number>
constexpr bool compare(Function comparison, Number difference) {
  switch (comparison) {
    case Function::less: return difference < 0;
    case Function::less_equal: return difference <= 0;
    case Function::greater: return difference > 0;
    case Function::greater_equal: return difference >= 0;
    case Function::equal: return difference == 0;
    default: return difference != 0;
  }
}

/// The function in floating point; it ignores the arguments past its arity.
double apply(Function function, double a = 0, double b = 0, double c = 0);

}  // namespace rxn
