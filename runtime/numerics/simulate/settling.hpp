#pragma once

#include "runtime/numerics/kernel/rates.hpp"

namespace rxn {

/// Takes the state to where the model's algebraic rules hold and its fast reactions rest, by running its settling flow.
/// Does nothing for a model without one. Throws RunFailure.
void settle(const Rates& rates, double time, std::span<double> state);

}  // namespace rxn
