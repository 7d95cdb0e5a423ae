#pragma once

#include <array>
#include <bit>
#include <cstdint>

namespace rxn {

/// xoshiro256++ (Blackman and Vigna). Each run of an ensemble has its own, so that no result depends on the threads.
class Random {
 public:
  using result_type = std::uint64_t;

  Random(std::uint64_t seed, std::uint64_t run) {
    std::uint64_t counter = scrambled(scrambled(seed) + run);
    for (std::uint64_t& word : state) word = scrambled(counter += 0x9e3779b97f4a7c15);
  }

  static constexpr result_type min() { return 0; }
  static constexpr result_type max() { return UINT64_MAX; }
  result_type operator()() {
    const std::uint64_t result = std::rotl(state[0] + state[3], 23) + state[0];
    const std::uint64_t shifted = state[1] << 17U;
    state[2] ^= state[0];
    state[3] ^= state[1];
    state[1] ^= state[2];
    state[0] ^= state[3];
    state[2] ^= shifted;
    state[3] = std::rotl(state[3], 45);
    return result;
  }
  /// In [0, 1).
  double uniform() { return static_cast<double>(static_cast<std::int64_t>((*this)() >> 11U)) * 0x1p-53; }

  std::array<std::uint64_t, 4> state{};

 private:
  /// SplitMix64's mixer.
  static std::uint64_t scrambled(std::uint64_t value) {
    value = (value ^ (value >> 30U)) * 0xbf58476d1ce4e5b9;
    value = (value ^ (value >> 27U)) * 0x94d049bb133111eb;
    return value ^ (value >> 31U);
  }
};

}  // namespace rxn
