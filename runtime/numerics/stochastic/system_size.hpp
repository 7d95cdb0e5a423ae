#pragma once

#include "lang/model/values.hpp"
#include "runtime/numerics/kernel/kernel.hpp"

namespace rxn {

/// A model whose amounts x are counted as Ω·x individuals, for van Kampen's system size Ω. A reaction with the flux
/// f(x) then happens at Ω·f(n/Ω), so the equations stay the same, and the noise falls as 1/√Ω. Starting amounts, and
/// those that events set, go to the nearest individual; a start above zero has at least one.
struct CountedModel {
  CountedModel(const Model& model, Values amounts, double system_size);

  /// Expressions in the model's amounts, as expressions in the counts.
  [[nodiscard]] std::vector<Expr> from_counts(std::vector<Expr> columns) const;

  /// Each species' amount, in terms of its count.
  std::vector<Expr> amounts_of_counts;
  Kernel kernel;
  Values values;
};

}  // namespace rxn
