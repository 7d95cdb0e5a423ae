#pragma once

#include "runtime/analysis/attraction/global_proof.hpp"

namespace rxn {

/// In a plane of two amounts: a sum of them, with positive weights, that is proved not to rise once it is large.
std::optional<Expr> find_bounded_sum(const Attractor& subject, const Effort& effort);

}  // namespace rxn
