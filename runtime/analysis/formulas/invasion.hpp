#pragma once

#include "runtime/analysis/algebra/matrices.hpp"
#include "runtime/analysis/simplify/simplifier.hpp"

namespace rxn {

/// How a group of absent species fares when a few are brought in.
struct Invasion {
  std::vector<std::size_t> species;
  /// Near the equilibrium the group's rates are (F − V)·x, where F has the births and V the rest.
  Matrix<Expr> births{}, transitions{};
  /// The basic reproduction number, which is the spectral radius of F·V⁻¹: where it has a short formula, and at the
  /// present values, if there are any.
  std::optional<Expr> number{};
  std::optional<double> value{};
  /// How many generations pass before a case gives its own kind again: 2 where a vector carries it.
  long generations = 1;
  /// Whether the names are those of an infection, and of hosts that can be made immune. Only words depend on these.
  bool is_infection = false;
  bool has_susceptibles = false;

  /// The share of the susceptible hosts that must be immune to bring the number down to 1.
  [[nodiscard]] std::optional<double> herd_immunity() const;
};

/// By the next-generation matrix (van den Driessche and Watmough). `state` has an expression for every species, and
/// where that is a species, `numbers` has its value. A group with no births or no deaths has no number, and is left
/// out.
std::vector<Invasion> find_invasions(const Simplifier& simplify, const System& system, const std::vector<bool>& sinks,
                                     const std::vector<Expr>& state, std::span<const double> numbers);

}  // namespace rxn
