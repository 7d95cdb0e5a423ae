#pragma once

#include "lang/model/shared_model.hpp"
#include "lang/model/values.hpp"
#include "runtime/analysis/algebra/effort.hpp"

namespace rxn {

/// A model without dimensions.
struct Scaling {
  Model model;
  /// What each new species and parameter is, in the old names, where that is not the old name itself. A start is a
  /// symbol called X(0).
  std::vector<std::pair<Expr, Expr>> definitions{};
  /// The new time, in terms of the old.
  Expr time{};
  /// In the old equations.
  std::size_t parameter_count = 0;
};

/// With as few parameters as scaling allows, and checked by substitution. `values` may be null. Throws InputError if
/// the model is too large, or has events that cannot be carried over.
Scaling scale(const SharedModel& source, const Values* values, const Effort& effort);

}  // namespace rxn
