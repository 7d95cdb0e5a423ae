#pragma once

#include "lang/model/values.hpp"
#include "runtime/numerics/kernel/kernel.hpp"

namespace rxn {

/// A model whose amounts x are counted as Ω·x individuals, for van Kampen's system size Ω. A reaction with the flux
/// f(x) then happens at Ω·f(n/Ω), so the equations stay the same, and the noise falls as 1/√Ω. Starting amounts, and
/// those that events set, go to the nearest individual; a start above zero has at least one.
struct CountedModel {
  /// Without a size, the amounts are the counts, and nothing is rounded. Throws InputError.
  CountedModel(const Model& model, Values amounts, std::optional<double> system_size);
  /// Whether a random run of the model itself would be another.
  static bool is_needed(const Model& model, std::optional<double> system_size);

  /// Expressions in the model's amounts, as expressions in the counts.
  [[nodiscard]] std::vector<Expr> from_counts(std::vector<Expr> columns) const;

  /// Each species' amount, in terms of its count.
  std::vector<Expr> amounts_of_counts;
  Kernel kernel;
  Values values;
};

}  // namespace rxn
