#include "runtime/numerics/simulate/stepper.hpp"

#include <algorithm>

namespace rxn {

void Problem::extend(std::span<const double> state, std::span<double> extended) const {
  const auto rest = std::ranges::copy(state, extended.begin()).out;
  if (sensitivities != nullptr) std::ranges::copy(sensitivities->all(), rest);
}

}  // namespace rxn
