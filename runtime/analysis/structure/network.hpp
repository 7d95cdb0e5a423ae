#pragma once

#include "lang/model/values.hpp"

namespace rxn {

/// What the deficiency zero theorem of Feinberg, Horn and Jackson says of a network.
enum class DeficiencyVerdict : std::uint8_t {
  /// The deficiency is not zero, or some rate is not mass action with a positive constant.
  silent,
  /// Among the states with the same totals, exactly one equilibrium has every amount positive, and it is stable.
  one_stable_positive,
  /// No equilibrium and no cycle has every amount positive. Where a species only accumulates that is so for a trivial
  /// reason, and says nothing of the others, so the verdict is `silent`.
  nothing_positive,
};

struct NetworkStructure {
  std::size_t complexes = 0;
  std::size_t linkage_classes = 0;
  long deficiency = 0;
  bool weakly_reversible = false;
  DeficiencyVerdict verdict = DeficiencyVerdict::silent;
  /// Whether every reaction is mass action with a positive constant. The deficiency says nothing of any other model.
  bool is_mass_action = false;
};

/// Nothing if a species is given by an equation, or a coefficient is not a fraction. Held species are left out of the
/// complexes. Without `values`, every rate constant that is a plain product is taken to be positive.
std::optional<NetworkStructure> network_structure(const Model& model, const std::vector<bool>& sinks,
                                                  const Values* values);

}  // namespace rxn
