#include "lang/symbolic/function.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

namespace rxn {
namespace {

using enum Function;

constexpr auto function_table = std::to_array<FunctionInfo>({
    {exp, "exp", 1},           {log, "log", 1},          {log10, "log10", 1},     {sin, "sin", 1},
    {cos, "cos", 1},           {tan, "tan", 1},          {tanh, "tanh", 1},       {sinh, "sinh", 1},
    {cosh, "cosh", 1},         {asin, "asin", 1},        {acos, "acos", 1},       {atan, "atan", 1},
    {asinh, "asinh", 1},       {acosh, "acosh", 1},      {atanh, "atanh", 1},     {factorial, "factorial", 1},
    {delay, "delay", 2},       {abs, "abs", 1},          {min, "min", 2},         {max, "max", 2},
    {floor, "floor", 1},       {ceil, "ceil", 1},        {if_else, "if", 3},      {rounded, "rounded", 1},
    {infinity, "infinity", 0}, {nan, "nan", 0},          {less, "<", 2},          {less_equal, "<=", 2},
    {greater, ">", 2},         {greater_equal, ">=", 2}, {equal, "==", 2},        {not_equal, "!=", 2},
    {logical_and, "and", 2},   {logical_or, "or", 2},    {logical_not, "not", 1},
});
static_assert(function_table.size() == static_cast<std::size_t>(logical_not) + 1);

}  // namespace

std::span<const FunctionInfo> all_functions() { return function_table; }

const FunctionInfo& info(Function function) { return function_table[static_cast<std::size_t>(function)]; }

double apply(Function function, double a, double b, double c) {
  switch (function) {
    case exp: return std::exp(a);
    case log: return std::log(a);
    case log10: return std::log10(a);
    case sin: return std::sin(a);
    case cos: return std::cos(a);
    case tan: return std::tan(a);
    case tanh: return std::tanh(a);
    case sinh: return std::sinh(a);
    case cosh: return std::cosh(a);
    case asin: return std::asin(a);
    case acos: return std::acos(a);
    case atan: return std::atan(a);
    case asinh: return std::asinh(a);
    case acosh: return std::acosh(a);
    case atanh: return std::atanh(a);
    case factorial: return std::tgamma(a + 1);
    case abs: return std::abs(a);
    case min: return std::isnan(b) ? b : std::min(a, b);
    case max: return std::isnan(b) ? b : std::max(a, b);
    case floor: return std::floor(a);
    case ceil: return std::ceil(a);
    case if_else: return a != 0 ? b : c;
    case rounded: return a;
    case infinity: return std::numeric_limits<double>::infinity();
    case delay:
    case nan: return std::numeric_limits<double>::quiet_NaN();
    case logical_and: return static_cast<double>(a != 0 && b != 0);
    case logical_or: return static_cast<double>(a != 0 || b != 0);
    case logical_not: return static_cast<double>(a == 0);
    default: return static_cast<double>(compare(function, a == b ? 0 : a - b));
  }
}

}  // namespace rxn
