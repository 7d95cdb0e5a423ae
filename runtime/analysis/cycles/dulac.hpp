#pragma once

#include "runtime/analysis/cycles/reduced_model.hpp"

namespace rxn {

/// Dulac's test: where the divergence of B·f keeps one sign, no cycle lies. The expressions are in a ReducedModel's
/// unknowns.
struct DulacProof {
  /// B, which is 1 in Bendixson's test.
  Expr multiplier;
  Expr divergence;
  /// Zero if the divergence is, and then no cycle is isolated.
  int sign;
  bool needs_positive_amounts;
};

/// For a plane without free parameters. B is sought among the products of powers of the amounts and of the rates'
/// denominators.
std::optional<DulacProof> find_dulac_proof(const ReducedModel& model, const Effort& effort);

/// Whether the rates are shown to be defined and smooth all over the box.
bool is_regular_over(std::span<const Expr> rates, std::span<const Interval> box);
/// Each amount's positive numbers, and all the reals for any other coordinate.
std::vector<Interval> open_state_space(const ReducedModel& model);

}  // namespace rxn
