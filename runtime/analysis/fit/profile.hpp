#pragma once

#include "runtime/analysis/fit/search.hpp"

namespace rxn {

/// Twice the rise of the negative log-likelihood at the ends of a 95% interval: that point of χ² with one degree.
constexpr double interval_deviance = 3.841458820694124;

struct IntervalEnd {
  enum class Kind : std::uint8_t {
    /// The profile reaches its threshold there.
    crossing,
    /// It meets a given bound first.
    bound,
    /// It stays below the threshold as far as it was followed, which is a factor of a million.
    open,
    /// Runs failed, or the budget ended.
    unsettled,
  };

  [[nodiscard]] bool has_value() const { return kind <= Kind::bound; }

  Kind kind = Kind::unsettled;
  /// If it is open or unsettled, how far the profile is known to stay below the threshold.
  double value = 0;
};

struct ProfileEnd {
  IntervalEnd end;
  /// The profile came upon a better fit than the one that it left.
  std::optional<Position> better{};
};

/// Points from which the end of a profile is fitted again. There are none if the model is smooth and the data fix every
/// unknown so well that it is nearly linear in them.
std::vector<Position> plan_detours(const Likelihood& likelihood, const Score& optimum, const Search& search);

/// Follows one unknown's profile likelihood from the optimum, downwards (−1) or upwards (1).
ProfileEnd follow_profile(const Likelihood& likelihood, const Score& optimum, const Stage& stage,
                          const std::vector<Position>& detours, std::size_t unknown, int side, Allowance& allowance);

}  // namespace rxn
