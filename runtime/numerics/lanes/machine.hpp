#pragma once

#include <cstddef>
#include <cstdint>

/// A tiny machine whose every register holds one number for each of 64 independent runs. One dispatch pays for 64
/// operations, which the processor does several at a time. This header is compiled for several instruction sets, so
/// it must stay free of code.
namespace rxn::lanes {

constexpr std::size_t width = 64;

struct alignas(64) Register {
  double lane[width];  // NOLINT(*-avoid-c-arrays)
};

enum class Op : std::uint8_t {
  add,
  subtract,
  multiply,
  divide,
  square_root,
  magnitude,
  copy,
  /// c + a·b and c − a·b, with the product rounded.
  add_product,
  subtract_product,
  /// Each gives b where a is NaN.
  least,
  greatest,
  /// 1 or 0.
  less,
  /// b where a is not zero, else c.
  select,
  /// The sum of the c terms that start at term b.
  combine,
  /// a plus that sum times the source of the term that follows them.
  advance,
  /// The first term's weight, times the sum of the products of the c terms' sources, taken in pairs.
  sum_of_products,
  /// At a, the polynomial whose coefficients are the sources of the c terms, the highest first. Its slope goes to the
  /// source of the term that follows them.
  polynomial,
  /// a to the power −1/2^detail, within a few per cent, and tiny for NaN. It costs far less than square roots.
  rough_inverse_root,
  /// From the generator in the four registers that start at a: out is exponential with the rate c, and register b
  /// is uniform in [0, c).
  draw,
  /// Lane by lane, through `Code::scalar`.
  scalar,
};

struct Step {
  Op op;
  std::uint16_t detail;
  std::uint32_t out, a, b, c;
};

struct Weighted {
  double weight;
  std::uint32_t source;
};

struct Code {
  const Step* begin;
  const Step* end;
  const Weighted* terms;
  void (*scalar)(const Step& step, Register* registers);
};

/// Runs the code up to `passes` times, and stops once any lane of register `flag` is not zero. Gives the passes run.
using Execute = std::size_t (*)(const Code& code, Register* registers, std::uint32_t flag, std::size_t passes);

std::size_t execute_baseline(const Code& code, Register* registers, std::uint32_t flag, std::size_t passes);
std::size_t execute_avx2(const Code& code, Register* registers, std::uint32_t flag, std::size_t passes);
std::size_t execute_avx512(const Code& code, Register* registers, std::uint32_t flag, std::size_t passes);

}  // namespace rxn::lanes
