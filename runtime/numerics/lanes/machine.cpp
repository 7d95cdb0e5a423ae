// Compiled once for each instruction set, with RXN_EXECUTE as the name of the result.
#include "runtime/numerics/lanes/machine.hpp"

#include <xsimd/xsimd.hpp>

namespace rxn::lanes {
namespace {

#ifdef __AVX512F__
using Machine = xsimd::avx512f;  // The wider sets add nothing here, and do not compile in xsimd 8.
#else
using Machine = xsimd::default_arch;
#endif
using Reals = xsimd::batch<double, Machine>;
using Bits = xsimd::batch<std::uint64_t, Machine>;
constexpr std::size_t parts = width / Reals::size;
/// The totals of so many parts fit in the processor's registers.
constexpr std::size_t group = 8;

Reals load(const Register& from, std::size_t part) { return Reals::load_aligned(from.lane + part * Reals::size); }
void store(Register& to, std::size_t part, Reals value) { value.store_aligned(to.lane + part * Reals::size); }
// bitwise_cast names the type of a lane since xsimd 12, and that of the batch before.
template <class Batch>
using CastTo = std::conditional_t<(XSIMD_VERSION_MAJOR >= 12), typename Batch::value_type, Batch>;

Bits bits_of(Reals value) { return xsimd::bitwise_cast<CastTo<Bits>>(value); }
Reals reals_of(Bits bits) { return xsimd::bitwise_cast<CastTo<Reals>>(bits); }

template <std::size_t Count = parts, class Work>
[[gnu::always_inline]] inline void for_each_part(Work work) {
#pragma GCC unroll 8
  for (std::size_t part = 0; part < Count; ++part) work(part);
}

constexpr std::uint64_t bits_of_one = 0x3FF0000000000000;

/// Of positive normal numbers. The library's own uses fused operations where it can, and so would give other bytes
/// on another processor. With x = m·2ᵉ and m near 1, log m = 2·atanh((m − 1)/(m + 1)). Each term of the series waits
/// for the last, so several are summed side by side.
template <std::size_t Count>
[[gnu::always_inline]] inline void take_logarithms(Reals* x) {
  constexpr std::uint64_t bits_of_root_half = 0x3FE6A09E667F3BCD;
  constexpr std::uint64_t bits_of_two_to_52 = 0x4330000000000000;
  Reals ratios[Count];
  Reals squares[Count];
  Reals series[Count];
  for_each_part<Count>([&](std::size_t i) {
    const Bits shifted = bits_of(x[i]) + Bits(bits_of_one - bits_of_root_half);
    const Reals mantissa = reals_of((shifted & Bits(0x000FFFFFFFFFFFFF)) + Bits(bits_of_root_half));
    x[i] = reals_of(shifted >> 52 | Bits(bits_of_two_to_52)) - Reals(0x1p52 + 1023);
    ratios[i] = (mantissa - 1) / (mantissa + 1);
    squares[i] = ratios[i] * ratios[i];
    series[i] = Reals(2.0 / 19);
  });
#pragma GCC unroll 9
  for (int odd = 17; odd > 0; odd -= 2)
    for_each_part<Count>([&](std::size_t i) { series[i] = series[i] * squares[i] + 2.0 / odd; });
  for_each_part<Count>([&](std::size_t i) { x[i] = x[i] * 0.6931471805599453 + ratios[i] * series[i]; });
}

/// xoshiro256+ (Blackman and Vigna), of which only the upper 52 bits are used.
void draw(const Step& step, Register* registers) {
  Register* state = registers + step.a;
  const Register& rate = registers[step.c];
  Register& wait = registers[step.out];
  Register& share = registers[step.b];
  constexpr std::size_t half = group / 2;
  for (std::size_t base = 0; base < parts; base += half) {
    Reals uniforms[half];
    for_each_part<half>([&](std::size_t i) {
      const std::size_t part = base + i;
      Bits a = bits_of(load(state[0], part));
      Bits b = bits_of(load(state[1], part));
      Bits c = bits_of(load(state[2], part));
      Bits d = bits_of(load(state[3], part));
      const auto from_one_to_two = [&] {
        const Bits result = a + d;
        const Bits shifted = b << 17;
        c ^= a;
        d ^= b;
        b ^= c;
        a ^= d;
        c ^= shifted;
        d = d << 45 | d >> 19;
        return reals_of(result >> 12 | Bits(bits_of_one));
      };
      uniforms[i] = from_one_to_two() - (1 - 0x1p-53);
      store(share, part, (from_one_to_two() - 1) * load(rate, part));
      store(state[0], part, reals_of(a));
      store(state[1], part, reals_of(b));
      store(state[2], part, reals_of(c));
      store(state[3], part, reals_of(d));
    });
    take_logarithms<half>(uniforms);
    // A rate of −0 must give +∞ too.
    for_each_part<half>([&](std::size_t i) { store(wait, base + i, -uniforms[i] / xsimd::abs(load(rate, base + i))); });
  }
}

/// Hands each part's weighted sum to `finish`.
template <class Finish>
[[gnu::always_inline]] inline void sum_terms(const Weighted* first, const Weighted* end, const Register* registers,
                                             Finish finish) {
  for (std::size_t base = 0; base < parts; base += group) {
    Reals totals[group];
    for_each_part<group>([&](std::size_t i) { totals[i] = first->weight * load(registers[first->source], base + i); });
    for (const Weighted* term = first + 1; term != end; ++term) {
      for_each_part<group>([&](std::size_t i) { totals[i] += term->weight * load(registers[term->source], base + i); });
    }
    for_each_part<group>([&](std::size_t i) { finish(base + i, totals[i]); });
  }
}

[[gnu::always_inline]] inline void sum_products(const Weighted* first, const Weighted* end, const Register* registers,
                                                Register& out) {
  for (std::size_t base = 0; base < parts; base += group) {
    const auto product = [&](const Weighted* pair, std::size_t i) {
      return load(registers[pair[0].source], base + i) * load(registers[pair[1].source], base + i);
    };
    Reals totals[group];
    for_each_part<group>([&](std::size_t i) { totals[i] = product(first, i); });
    for (const Weighted* pair = first + 2; pair != end; pair += 2)
      for_each_part<group>([&](std::size_t i) { totals[i] += product(pair, i); });
    if (first->weight != 1) for_each_part<group>([&](std::size_t i) { totals[i] *= first->weight; });
    for_each_part<group>([&](std::size_t i) { store(out, base + i, totals[i]); });
  }
}

/// By Horner's rule.
[[gnu::always_inline]] inline void evaluate_polynomial(const Weighted* first, const Weighted* end, Register* registers,
                                                       const Register& at, Register& out) {
  constexpr std::size_t half = group / 2;
  for (std::size_t base = 0; base < parts; base += half) {
    Reals values[half];
    Reals slopes[half];
    Reals points[half];
    for_each_part<half>([&](std::size_t i) {
      points[i] = load(at, base + i);
      slopes[i] = load(registers[first[0].source], base + i);
      values[i] = slopes[i] * points[i] + load(registers[first[1].source], base + i);
    });
    for (const Weighted* term = first + 2; term != end; ++term) {
      for_each_part<half>([&](std::size_t i) {
        slopes[i] = slopes[i] * points[i] + values[i];
        values[i] = values[i] * points[i] + load(registers[term->source], base + i);
      });
    }
    for_each_part<half>([&](std::size_t i) {
      store(out, base + i, values[i]);
      store(registers[end->source], base + i, slopes[i]);
    });
  }
}

/// A double's bits, read as a whole number, are nearly its logarithm.
[[gnu::always_inline]] inline Reals rough_inverse_root(Reals x, int halvings) {
  constexpr std::uint64_t centring = std::uint64_t{3} << 46U;
  return reals_of(Bits(bits_of_one + (bits_of_one >> halvings) - centring) - (bits_of(x) >> halvings));
}

[[gnu::always_inline]] inline void execute_step(const Step& step, const Code& code, Register* registers) {
  Register& out = registers[step.out];
  const auto each = [&](auto operation) {
    const Register& a = registers[step.a];
    const Register& b = registers[step.b];
    for_each_part([&](std::size_t part) { store(out, part, operation(load(a, part), load(b, part), part)); });
  };
  switch (step.op) {
    case Op::add: return each([](Reals a, Reals b, std::size_t) { return a + b; });
    case Op::subtract: return each([](Reals a, Reals b, std::size_t) { return a - b; });
    case Op::multiply: return each([](Reals a, Reals b, std::size_t) { return a * b; });
    case Op::add_product:
      return each([&](Reals a, Reals b, std::size_t part) { return load(registers[step.c], part) + a * b; });
    case Op::subtract_product:
      return each([&](Reals a, Reals b, std::size_t part) { return load(registers[step.c], part) - a * b; });
    case Op::divide: return each([](Reals a, Reals b, std::size_t) { return a / b; });
    case Op::square_root: return each([](Reals a, Reals, std::size_t) { return xsimd::sqrt(a); });
    case Op::magnitude: return each([](Reals a, Reals, std::size_t) { return xsimd::abs(a); });
    case Op::copy: return each([](Reals a, Reals, std::size_t) { return a; });
    case Op::least: return each([](Reals a, Reals b, std::size_t) { return xsimd::select(a < b, a, b); });
    case Op::greatest: return each([](Reals a, Reals b, std::size_t) { return xsimd::select(a > b, a, b); });
    case Op::less:
      return each([](Reals a, Reals b, std::size_t) { return xsimd::select(a < b, Reals(1.0), Reals(0.0)); });
    case Op::select:
      return each([&](Reals a, Reals b, std::size_t part) {
        return xsimd::select(a == Reals(0.0), load(registers[step.c], part), b);
      });
    case Op::combine:
      return sum_terms(code.terms + step.b, code.terms + step.b + step.c, registers,
                       [&](std::size_t part, Reals sum) { store(out, part, sum); });
    case Op::advance: {
      const Weighted* end = code.terms + step.b + step.c;
      const Register& start = registers[step.a];
      const Register& length = registers[end->source];
      return sum_terms(code.terms + step.b, end, registers, [&](std::size_t part, Reals sum) {
        store(out, part, load(start, part) + load(length, part) * sum);
      });
    }
    case Op::sum_of_products: return sum_products(code.terms + step.b, code.terms + step.b + step.c, registers, out);
    case Op::polynomial:
      return evaluate_polynomial(code.terms + step.b, code.terms + step.b + step.c, registers, registers[step.a], out);
    case Op::rough_inverse_root:
      return each([halvings = step.detail](Reals a, Reals, std::size_t) { return rough_inverse_root(a, halvings); });
    case Op::draw: return draw(step, registers);
    case Op::scalar: return code.scalar(step, registers);
  }
}

}  // namespace

std::size_t RXN_EXECUTE(const Code& code, Register* registers, std::uint32_t flag, std::size_t passes) {
  for (std::size_t pass = 1;; ++pass) {
    for (const Step *step = code.begin, *end = code.end; step != end; ++step) execute_step(*step, code, registers);
    Reals raised(0.0);
    for_each_part([&](std::size_t part) { raised += load(registers[flag], part); });
    if (pass == passes || !xsimd::all(raised == Reals(0.0))) return pass;
  }
}

}  // namespace rxn::lanes
