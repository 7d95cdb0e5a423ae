#pragma once

#include <functional>

#include "lang/model/values.hpp"
#include "runtime/numerics/kernel/kernel.hpp"

namespace rxn {

/// A reaction as a random event.
struct Channel {
  struct Jump {
    std::uint32_t species;
    /// The whole part of the change; one more is made with the chance `extra`.
    double whole, extra;
  };
  /// The propensity is constant·x[a]·(x[b] − repeat), where an index past the last species reads 1.
  struct Simple {
    double constant;
    std::uint32_t a, b;
    double repeat;
  };

  const Reaction* reaction;
  std::vector<Jump> jumps{};
  std::optional<Simple> simple{};
};

/// A model as a Markov process over whole counts. Under mass action 2A fires at k·A·(A − 1). Whatever its rate, a
/// reaction fires only while there is enough to use up, so no count is ever negative.
struct JumpProcess {
  /// Throws InputError for a fractional count or reactant, and for a species with an equation.
  JumpProcess(const Kernel& compiled, const Values& start_values);

  [[nodiscard]] Expr propensity(const Channel& channel) const;
  /// Throws RunFailure if a count has grown past what can be followed one event at a time.
  void check_growth(std::span<const double> counts, double time) const;

  const Kernel& kernel;
  const Values& values;
  std::vector<double> start;
  std::vector<Channel> channels;
  double most_count = 0;
  /// Without events, time or fractional yields.
  bool is_plain = true;
};

/// Is given a run's counts at each time of a grid, in order.
using CountSink =
    std::function<void(std::size_t row, std::span<const double> counts, std::span<const double> parameters)>;

}  // namespace rxn
