#pragma once

#include <optional>
#include <span>
#include <vector>

#include "lang/model/model.hpp"
#include "lang/symbolic/interval.hpp"

namespace rxn {

/// What a species does when it is zero, while the other amounts are anything non-negative.
struct Boundary {
  /// Its rate is then zero: zero is an invariant set, and the species never changes sign.
  bool is_invariant = true;
  /// A reaction that may then take it below zero.
  std::optional<std::size_t> drain{};
};

/// All the values that each parameter can take in a run from these, whatever its events do.
std::vector<Interval> parameter_ranges(const Model& model, std::span<const double> values);
std::vector<Interval> parameter_ranges(const Model& model, std::span<const Interval> values);

std::vector<Boundary> boundary_behaviour(const Model& model, std::span<const Interval> parameters);

/// The amounts, and those of the `candidates` that no reaction or event can take below zero if none starts there.
std::vector<bool> non_negative_species(const Model& model, std::span<const Interval> values,
                                       std::vector<bool> candidates);

/// The amounts, and the species below whose zero some rate is undefined, as it takes their root.
std::vector<bool> confined_species(const Model& model, std::span<const Interval> parameters);

/// A siphon is a set of species whose rates are all zero once they all are. These are minimal ones among the
/// `candidates`, apart from each other, on whose rates the time, an event or another species has a bearing. So each
/// may fade away as a whole, and grow back later.
std::vector<std::vector<std::size_t>> driven_siphons(const Model& model, std::span<const Interval> parameters,
                                                     const std::vector<std::vector<std::size_t>>& candidates);

/// The species that are zero in `state` and that the reactions provably keep at zero.
std::vector<bool> absent_species(const Model& model, std::span<const Interval> parameters,
                                 std::span<const double> state);

}  // namespace rxn
