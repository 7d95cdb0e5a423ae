#pragma once

#include "runtime/analysis/simplify/assumptions.hpp"

namespace rxn {

/// Species as functions of the time, the parameters, and the starts, which are symbols called X(0).
struct ClosedForms {
  /// For values in general position.
  std::map<std::size_t, Expr> general{};
  /// Without the starts that are zero, and solved afresh if a general formula is 0/0 at the present values.
  std::map<std::size_t, Expr> particular{};
  /// Those that follow from the laws, in terms of the other species.
  std::map<std::size_t, Expr> by_laws{};
  /// What the particular ones take to be equal, as A(0) = 0 or j = k.
  std::vector<std::pair<Expr, Expr>> equalities{};
  /// Whether a species may blow up or run out in a finite time, after which they mean nothing.
  bool may_end = false;
};

/// For linear subsystems, for a species whose equation is separable once the laws are used, and for those that the laws
/// then fix. Each is checked by substitution. A model with events has none.
ClosedForms find_closed_forms(const System& system, const std::vector<bool>& sinks, Assumptions assumptions,
                              const Effort& effort);

}  // namespace rxn
