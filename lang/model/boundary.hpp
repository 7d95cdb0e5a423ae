#pragma once

#include <optional>
#include <span>
#include <vector>

#include "lang/model/model.hpp"
#include "lang/symbolic/interval.hpp"

namespace rxn {

/// What a species does when it is zero, while the other amounts are anything non-negative.
struct Boundary {
  /// Its rate is then zero, so it never changes sign.
  bool sticks = true;
  /// A reaction that may then take it below zero.
  std::optional<std::size_t> drain{};
};

/// Each parameter's value, or all values of its sign if an event changes it.
std::vector<Interval> parameter_ranges(const Model& model, std::span<const double> values);

std::vector<Boundary> boundary_behaviour(const Model& model, std::span<const Interval> parameters);

/// The species that are zero in `state` and that the reactions provably keep at zero.
std::vector<bool> absent_species(const Model& model, std::span<const Interval> parameters,
                                 std::span<const double> state);

}  // namespace rxn
