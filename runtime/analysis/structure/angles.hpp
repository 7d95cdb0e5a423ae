#pragma once

#include "runtime/analysis/structure/dynamics.hpp"

namespace rxn {

/// A variable that the rates depend on only through sines, cosines and tangents, so that states a turn apart are alike.
struct Angle {
  std::size_t species;
  /// 2π if the rates repeat after that, and otherwise their period.
  double turn;
  /// How far each species moves with it, by the laws; 1 for itself.
  SparseVector<double> direction;

  /// How many turns to take off to bring the value into (−turn/2, turn/2].
  [[nodiscard]] double excess_turns(double value) const;
};

/// Amounts are never angles, and neither is a variable whose period depends on a parameter left in the rates.
std::vector<Angle> find_angles(const Model& model, std::span<const Expr> rates, const Coordinates& coordinates);

/// A step in time that moves no angle by more than a part of its turn, if the angles' speeds have a bound. Locked
/// phases advance evenly, and error control alone would step over their turns. `turns` has zero for what is no angle.
std::optional<double> step_within_turns(std::span<const Expr> rates, std::span<const double> turns,
                                        std::span<const double> parameters);

std::vector<double> within_one_turn(std::vector<double> state, const std::vector<Angle>& angles);

}  // namespace rxn
