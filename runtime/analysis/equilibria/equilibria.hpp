#pragma once

#include "runtime/analysis/algebra/standing.hpp"
#include "runtime/analysis/formulas/formulas.hpp"
#include "runtime/analysis/stability/linear_picture.hpp"
#include "runtime/analysis/stability/stability.hpp"
#include "runtime/analysis/structure/angles.hpp"

namespace rxn {

/// For every species; nothing for a sink that the laws leave free.
using EquilibriumState = std::vector<std::optional<double>>;

/// Each sink that the laws fix gets that value.
EquilibriumState with_sinks(const Dynamics& dynamics, const std::vector<double>& state);

/// How fast one species' level moves as one parameter rises.
struct Shift {
  std::size_t species;
  Expr parameter;
  double slope;
};

struct Equilibrium {
  EquilibriumState state;
  /// The sinks that go on changing here, with their rates.
  std::map<std::size_t, double> drift{};
  Verdict verdict{};
  std::optional<EquilibriumFormula> formula{};
  /// Where it is rational. A sink is zero.
  std::optional<std::vector<Rational>> exact{};
  LinearPicture linear{};
  /// Each with its value. Where the point has no formula, their numbers have its species in them.
  std::vector<Invasion> invasions{};
  /// Those that are not zero, if they are known.
  std::optional<std::vector<Shift>> shifts{};
};

/// A curve or surface of equilibria.
struct Family {
  std::size_t dimension;
  /// Each is zero on it.
  std::vector<Expr> conditions;
  EquilibriumState example;
  /// The part that draws nearby states in.
  Conditions attracts{};
  /// Inequalities that bound it, where the rates are piecewise.
  std::vector<Expr> region{};
  /// Their numbers have the family's free species in them, and their values are for the starts of those.
  std::vector<Invasion> invasions{};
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
  /// The model has fast reactions or nonlinear algebraic rules.
  implicit,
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

  /// Only one turn of each is listed.
  std::vector<Angle> angles{};
  /// Variables that are negative at some point, although their equations read like a population's.
  std::vector<std::size_t> likely_amounts{};

  /// Of the claim that there are no others.
  [[nodiscard]] Standing standing() const;
  [[nodiscard]] bool complete() const { return standing() == Standing::proved; }
};

/// Every real equilibrium with the starting totals and no negative amount: exactly for piecewise rational rates and
/// simple roots, and otherwise by a search from the `hints` and elsewhere, with each root verified.
Equilibria find_equilibria(const Dynamics& dynamics, const std::vector<FirstIntegral>& integrals,
                           const std::vector<std::vector<double>>& hints, const Effort& effort);

}  // namespace rxn
