#pragma once

#include <complex>
#include <functional>

#include "runtime/analysis/algebra/algebraic.hpp"
#include "runtime/analysis/structure/dynamics.hpp"
#include "runtime/analysis/structure/integrals.hpp"

namespace rxn {

enum class Stability : std::uint8_t { stable, unstable, neutral, undecided };
enum class EquilibriumType : std::uint8_t { saddle, node, spiral, centre, nonhyperbolic };

/// The words that the JSON promises, which the text and the pictures use too.
constexpr std::string_view name_of(Stability stability) {
  return std::to_array<std::string_view>(
      {"stable", "unstable", "neutral", "undecided"})[static_cast<std::size_t>(stability)];
}

constexpr std::string_view name_of(EquilibriumType type) {
  return std::to_array<std::string_view>(
      {"saddle", "node", "spiral", "centre", "nonhyperbolic"})[static_cast<std::size_t>(type)];
}

/// Why a verdict holds, or why there is none.
enum class Reason : std::uint8_t {
  all_decay,
  some_grow,
  nothing_moves,
  first_integral,
  /// A first integral's level curve through the point leads away from it.
  level_curve,
  /// Of a centre in a plane: a mirror reverses the flow, or the divergence is zero.
  reversible,
  keeps_areas,
  lyapunov_function,
  lyapunov_coefficient,
  /// At a zero eigenvalue: the leading term, and the same where it repels only towards negative amounts.
  nonlinear_term,
  one_sided,
  /// On a line, the sign of the rate on each side.
  sign_of_rate,
  too_degenerate,
  too_close_to_tell,
  /// The pieces that meet here were not shown to have the same slopes.
  at_a_switch,
  /// A slope divides by zero here, and was not shown to have a limit.
  unbounded_slope,
  /// Of a delay equation: more of them lie near the imaginary axis than the effort resolves.
  too_many_roots,
  /// Of a delay equation: a lag is negative here, or a slope is no number.
  no_linearisation,
};

/// What a book would call it, where that says more than its type. With a delay it has no such name.
enum class Shape : std::uint8_t { plain, star, degenerate_node, saddle_focus, half_stable, delayed };

struct Verdict {
  Stability stability = Stability::undecided;
  EquilibriumType type = EquilibriumType::nonhyperbolic;
  Reason reason = Reason::too_close_to_tell;
  /// Without the zeros that the laws cause.
  std::vector<std::complex<double>> eigenvalues{};
  Shape shape = Shape::plain;

  /// 2π/ω for the leading pair that is not real.
  [[nodiscard]] std::optional<double> period() const;
};

/// "unstable saddle", "stable star", "half-stable"
std::string verdict_name(const Verdict& verdict);

/// A range for every species.
using Box = std::vector<Interval>;

/// What is known of where an equilibrium is, for every species.
struct Site {
  /// Sure to hold it.
  std::optional<Box> box{};
  /// Of the rounded equations.
  std::optional<std::vector<Algebraic>> exact{};
  /// Gives balls that are sure to hold it, which costs more than the box did.
  std::function<std::optional<std::vector<Ball>>()> refine{};
};

/// No verdict depends on the unit of time: each sign is decided exactly or by a bound.
Verdict judge(const Dynamics& dynamics, const Site& site, const std::vector<FirstIntegral>& integrals,
              const std::shared_ptr<Budget>& budget);

/// Whether every condition, floor and ceiling in the expression keeps one value over the box.
bool is_smooth_over(const Expr& expr, std::span<const Interval> box);

}  // namespace rxn
