#pragma once

#include <functional>

#include "runtime/analysis/algebra/budget.hpp"
#include "runtime/analysis/signomial/system.hpp"

namespace rxn::signomial {

/// The caller's knowledge of roots. Each function is given the ranges of the species.
struct KnownRoots {
  /// Whether every root in there is already known.
  std::function<bool(std::span<const Range>)> cover;
  /// Looks for a root in a small region that could not be ruled out.
  std::function<void(std::span<const Range>)> examine;
  /// Takes over a region that cannot be cut further, as on a curve of roots, so that `cover` then has it. False if not.
  std::function<bool(std::span<const Range>)> take_over;
};

/// Whether it can be proved that the system has only known roots, by ruling out the rest of its region piece by piece.
/// Throws OverBudget.
bool has_only_known_roots(const System& system, const KnownRoots& known, Budget& budget);

}  // namespace rxn::signomial
