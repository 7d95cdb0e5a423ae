#pragma once

#include <cstdint>
#include <vector>

#include "lang/model/model.hpp"

namespace rxn {

/// The product constant·x[a]·x[b], which is most of a large network. An index past the last species reads 1.
struct Monomial {
  std::uint32_t constant, a, b;
};

/// A reaction less its reverse. Taking the two as one halves the work of applying their changes.
struct SimpleFlux {
  Monomial forward;
  /// Without a reverse, its constant is `zero`.
  Monomial backward;
  /// Those of the forward reaction.
  const std::vector<Change>* changes;

  static constexpr std::uint32_t zero = 0;
};

/// Collects simple fluxes, and joins each to an earlier one that it undoes.
class SimpleFluxList {
 public:
  SimpleFluxList(std::uint32_t species, std::size_t most_fluxes);

  /// The changes must be constant, and outlive the list.
  void add(Monomial flux, const std::vector<Change>& changes);

  std::vector<SimpleFlux> all;

 private:
  std::uint32_t species_;
  /// An open hash table of the fluxes, by their changes.
  std::vector<std::uint32_t> slots_;
};

}  // namespace rxn
