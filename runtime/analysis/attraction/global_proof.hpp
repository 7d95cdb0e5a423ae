#pragma once

#include "runtime/analysis/equilibria/equilibria.hpp"

namespace rxn {

/// Why an equilibrium attracts every start whose amounts are all positive, with the same totals. Its expressions have
/// the present values put in.
struct GlobalProof {
  enum class Argument : std::uint8_t {
    linear,
    /// With one independent species, the rate points towards it from each side.
    sign_of_rate,
    lyapunov,
    /// For these the function is Horn and Jackson's, and a theorem keeps the run from the boundary.
    balanced_without_boundary_equilibria,
    balanced_in_one_linkage_class,
    balanced_in_three_dimensions,
    /// Poincaré and Bendixson: runs are bounded, there is no cycle, and no other equilibrium can be reached.
    plane,
  };

  Argument argument;
  /// A Lyapunov function, and its rate of change as terms that are each at most zero.
  std::optional<Expr> function{};
  std::vector<Expr> falls{};
  /// Whether the function stands still at other states too, which no run can stay in (LaSalle).
  bool needs_invariance = false;
  /// Species that the function leaves out, since they only follow the others.
  std::vector<std::size_t> followers{};
  /// In a plane: a sum of amounts that cannot rise once it is large.
  std::optional<Expr> bounded_sum{};
  /// Variables that may be negative, but that the proof needs to start positive. With any, the proof is not global.
  std::vector<std::size_t> taken_positive{};
  std::size_t point = 0;
};

/// What each kind of argument starts from.
struct Attractor {
  const Dynamics& dynamics;
  /// Those at the present values.
  const std::vector<Law>& laws;
  const Equilibria& equilibria;
  const Equilibrium& point;
  /// The species that start positive, and stay so.
  std::vector<bool> is_positive;

  /// Whether none of those is zero or negative there.
  [[nodiscard]] bool is_inside(const Equilibrium& other) const;
  /// Each species in terms of the `kept` ones, by the laws.
  [[nodiscard]] std::vector<Expr> species_by(const std::vector<std::size_t>& kept) const;
};

}  // namespace rxn
