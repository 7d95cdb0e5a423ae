#include "runtime/analysis/structure/angles.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "lang/symbolic/evaluate.hpp"
#include "lang/symbolic/transform.hpp"

namespace rxn {
namespace {

/// Of a turn. What is within it of 0 or of half a turn is taken to be there, whatever side rounding left it on.
constexpr double angle_rounding = 1e-12;

Rational greatest_common_divisor(Rational a, Rational b) {
  while (!b.is_zero()) a = std::exchange(b, a - (a / b).floor() * b);
  return a.abs();
}

/// Gathers the k of each sin(k·x + …). False if the expression moves with the direction in any other way.
bool add_frequencies(const Expr& expr, const Model& model, const SparseVector<Expr>& direction,
                     std::vector<Expr>& frequencies) {
  if (expr.is(Role::species)) return !direction.contains(expr.index());
  if (!expr.has(Role::species)) return true;
  if ((expr.is(Function::sin) || expr.is(Function::cos) || expr.is(Function::tan)) && !expr[0].is_piecewise()) {
    Expr slope;
    for (const auto& [species, weight] : direction)
      slope = slope + weight * derivative(expr[0], model.species[species].symbol);
    if (slope.is_constant()) {
      if (!slope.is_zero()) frequencies.push_back(slope);
      return true;
    }
  }
  return std::ranges::all_of(expr.operands(),
                             [&](const Expr& part) { return add_frequencies(part, model, direction, frequencies); });
}

std::optional<double> turn_of(const std::vector<Expr>& frequencies) {
  if (frequencies.empty()) return std::nullopt;
  const Expr unit = frequencies[0].without_coefficient();
  Rational common = 0;
  for (const Expr& frequency : frequencies) {
    if (frequency.without_coefficient() != unit) return std::nullopt;
    common = greatest_common_divisor(frequency.value(), common);
  }
  // Frequencies such as 1 and 1.001 have a common period, but nobody would call it a turn.
  constexpr long highest_harmonic = 24;
  const auto is_harmonic = [&](const Expr& frequency) { return frequency.value().abs() <= common * highest_harmonic; };
  if (!std::ranges::all_of(frequencies, is_harmonic)) return std::nullopt;
  constexpr long most_repeats_in_a_turn = 6;
  if (unit.is_one() && common.is_integer() && common <= most_repeats_in_a_turn) common = 1;
  return 2 * std::numbers::pi / std::abs(evaluate(common * unit));
}

}  // namespace

double Angle::excess_turns(double value) const { return std::ceil(value / turn - 0.5 - angle_rounding); }

std::vector<Angle> find_angles(const Model& model, std::span<const Expr> rates, const Coordinates& coordinates) {
  std::vector<Angle> angles;
  for (std::size_t k = 0; k < coordinates.independent.size(); ++k) {
    const SparseVector<Expr>& direction = coordinates.directions[k];
    const auto is_free = [&](const auto& entry) {
      return !model.species[entry.first].is_amount && entry.second.is_constant();
    };
    std::vector<Expr> frequencies;
    const auto is_periodic = [&](const Expr& rate) { return add_frequencies(rate, model, direction, frequencies); };
    if (!std::ranges::all_of(direction, is_free) || !std::ranges::all_of(rates, is_periodic)) continue;
    const auto turn = turn_of(frequencies);
    if (!turn) continue;
    Angle& angle = angles.emplace_back(Angle{coordinates.independent[k], *turn, {}});
    for (const auto& [species, weight] : direction) angle.direction.emplace(species, evaluate(weight));
  }
  return angles;
}

std::optional<double> step_within_turns(std::span<const Expr> rates, std::span<const double> turns,
                                        std::span<const double> parameters) {
  constexpr double parts_of_a_turn = 32;
  const std::vector<Interval> values(parameters.begin(), parameters.end());
  std::optional<double> step;
  for (std::size_t i = 0; i < turns.size(); ++i) {
    const double speed = turns[i] > 0 ? enclose(rates[i], {values, {}, Interval::whole()}).magnitude() : 0;
    if (std::isnormal(speed)) step = std::min(step.value_or(Interval::infinity), turns[i] / (parts_of_a_turn * speed));
  }
  return step;
}

std::vector<double> within_one_turn(std::vector<double> state, const std::vector<Angle>& angles) {
  for (const Angle& angle : angles) {
    const double turns = angle.excess_turns(state[angle.species]);
    if (turns == 0) continue;
    for (const auto& [species, weight] : angle.direction) {
      state[species] -= turns * angle.turn * weight;
      if (std::abs(state[species]) < angle_rounding * angle.turn * std::abs(turns)) state[species] = 0;
    }
  }
  return state;
}

}  // namespace rxn
