#pragma once

#include <optional>
#include <vector>

#include "lang/symbolic/expr.hpp"

namespace rxn {

/// Where a smooth pulse might hide in the fluxes.
struct PulseTerms {
  explicit PulseTerms(std::span<const Expr> fluxes);

  /// Both kinds as expressions that rise or dip at a pulse.
  [[nodiscard]] std::vector<Expr> as_peaks() const;
  /// If every shape is a plain sine wave, which no step of under a quarter turn can hide: the bends, and one for each
  /// wave.
  [[nodiscard]] std::optional<std::vector<Expr>> as_bends() const;

  /// The parts that follow the time alone, and bells such as exp(−x²), 1/(1 + (x − a)²) and sin(x)^n.
  std::vector<Expr> shapes;
  /// Arguments of functions such as exp and tanh, which do all their bending while that is near zero.
  std::vector<Expr> bends;
};

}  // namespace rxn
