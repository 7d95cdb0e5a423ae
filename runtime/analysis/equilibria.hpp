#pragma once

#include "runtime/analysis/formulas.hpp"
#include "runtime/analysis/stability.hpp"

namespace rxn {

/// For every species; nothing for a sink that the laws leave free.
using EquilibriumState = std::vector<std::optional<double>>;

struct Equilibrium {
  EquilibriumState state;
  /// The sinks that go on changing here, with their rates.
  std::map<std::size_t, double> drift{};
  Verdict verdict{};
  std::optional<EquilibriumFormula> formula{};
};

/// A curve or surface of equilibria.
struct Family {
  std::size_t dimension;
  /// Each is zero on it.
  std::vector<Expr> conditions;
  EquilibriumState example;
  /// The part that draws nearby states in.
  Conditions attracts{};
};

/// Whether the list is proved to be whole, or why not.
enum class Completeness : std::uint8_t {
  by_algebra,
  by_intervals,
  not_algebraic,
  over_budget,
  unresolved_family,
  rounded,
  depends_on_time,
  too_large,
};

struct Equilibria {
  Completeness completeness = Completeness::too_large;
  /// What makes it too large, such as "40 species".
  std::string passed_limit{};
  std::vector<Equilibrium> points{};
  std::vector<Family> families{};
  /// Places that looked like equilibria but could not be confirmed, and are not listed.
  std::size_t unconfirmed = 0;
  /// Where there are none: a species whose rate never changes sign, with that sign.
  std::optional<std::pair<std::size_t, int>> one_way{};

  [[nodiscard]] bool complete() const { return completeness <= Completeness::by_intervals; }
};

/// Every real equilibrium with the starting totals and no negative amount: exactly for rational rates and simple
/// roots, and otherwise by a search from the `hints` and elsewhere, with each root verified.
Equilibria find_equilibria(const Dynamics& dynamics, const std::vector<FirstIntegral>& integrals,
                           const std::vector<std::vector<double>>& hints, const Effort& effort);

/// Gives each equilibrium the formula that has its value, and each family its conditions in symbols.
void attach_formulas(Equilibria& equilibria, const Formulas& formulas, const std::vector<Law>& laws,
                     const Values& values);

}  // namespace rxn
