#pragma once

#include "runtime/numerics/kernel/tape.hpp"

namespace rxn {

/// Expressions, compiled with their non-zero partial derivatives in the species, the time and some parameters.
struct Gradients {
  /// The derivative of expression `row` in the species or parameter `column` is the tape's `output`.
  struct Entry {
    std::uint32_t row, column, output;
  };

  /// `varies` has an entry for each parameter. With `has_values`, the tape's first outputs are the expressions.
  Gradients(std::span<const Expr> exprs, const std::vector<bool>& varies, const std::vector<bool>& non_negative,
            bool has_values = true);

  /// Adds to each row's `change` what these changes of the species and parameters make, by the chain rule.
  void add_changes(const Evaluator<double>& at, std::span<const double> of_species,
                   std::span<const double> of_parameters, double of_time, std::span<double> change) const;

  std::vector<Entry> by_species, by_parameter, by_time;
  Tape tape;
};

/// A derivative that is not finite, as that of √x or of xⁿ in n at x = 0, counts as zero.
inline double finite_or_zero(double slope) { return std::isfinite(slope) ? slope : 0; }

}  // namespace rxn
