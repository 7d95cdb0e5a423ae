#include "runtime/analysis/stability/symmetry.hpp"

#include <fmt/format.h>
#include <numeric>

#include "lang/symbolic/transform.hpp"
#include "runtime/analysis/algebra/cells.hpp"
#include "runtime/analysis/algebra/fraction.hpp"
#include "runtime/analysis/algebra/real_solutions.hpp"

namespace rxn {
namespace {

/// With the signs taken out of odd and even functions, so that sin(−x) is seen to be −sin(x).
Expr with_parity(const Expr& expr) {
  return replace(expr, [](const Expr& part) -> std::optional<Expr> {
    using enum Function;
    if (!part.is(Kind::call) || part.operands().size() != 1) return std::nullopt;
    const bool is_even = part.is(cos) || part.is(cosh) || part.is(abs);
    const bool is_odd = std::ranges::count(std::array{sin, tan, tanh, sinh, atan}, part.function()) > 0;
    const Expr argument = expand(with_parity(part[0]));
    const auto terms = argument.terms();
    const auto place = [](const Expr& term) { return term.without_coefficient().hash(); };
    const bool turns = (is_even || is_odd) && !terms.empty() && std::ranges::min(terms, {}, place).value().sign() < 0;
    return (turns && is_odd ? -1 : 1) * call(part.function(), {turns ? expand(-argument) : argument});
  });
}

bool is_identically_zero(const Expr& expr, const std::shared_ptr<Budget>& budget) {
  const Expr plain = with_parity(expr);
  return to_fraction(std::make_shared<const Ring>(atoms_of({&plain, 1}), budget), plain).is_zero();
}

/// The expression in the two independent species alone.
Expr in_plane(const Dynamics& dynamics, Expr expr) {
  std::vector<bool> is_free(dynamics.sinks.size());
  for (const std::size_t i : dynamics.coordinates.independent) is_free[i] = true;
  for (const Constraint& law : dynamics.active_constraints(is_free)) {
    const Expr& fixed = dynamics.model.species[law.pivot].symbol;
    expr = substitute(expr, fixed, fixed - law.residual(dynamics.model));
  }
  return expr;
}

/// A short decimal in the range, which is all that a mirror through an equilibrium is likely to be.
std::optional<Rational> round_number_in(Interval range) {
  const Rational guess =
      range.contains(0.0) ? 0 : Rational::from_decimal(fmt::format("{:.6e}", std::abs(range.middle())));
  const Rational number = range.high < 0 ? -guess : guess;
  return range.contains(number.to_double()) ? std::optional(number) : std::nullopt;
}

}  // namespace

std::optional<Reason> centre_by_symmetry(const Dynamics& dynamics, const Box& box,
                                         const std::shared_ptr<Budget>& budget) {
  const std::vector<std::size_t>& axes = dynamics.coordinates.independent;
  if (axes.size() != 2) return std::nullopt;
  // The wider box also holds the equilibrium's mirror image. As the Jacobian is regular there, that is the same point.
  Box wider = box;
  const double width = box[axes[0]].width() + box[axes[1]].width();
  for (const std::size_t i : dynamics.coordinates.active) {
    if (dynamics.model.species[i].is_amount && !(box[i].low > 0)) return std::nullopt;
    wider[i] = box[i] + Interval(-4, 4) * width;
  }
  const Matrix<Interval> slopes =
      map_entries(dynamics.jacobian, [&](const Expr& entry) { return enclose(entry, {{}, wider}); });
  if (!((slopes[0][0] * slopes[1][1] - slopes[0][1] * slopes[1][0]).low > 0)) return std::nullopt;
  const Expr &x = dynamics.model.species[axes[0]].symbol, &y = dynamics.model.species[axes[1]].symbol;
  const Expr f = in_plane(dynamics, dynamics.rates[axes[0]]), g = in_plane(dynamics, dynamics.rates[axes[1]]);
  // Each mirror has a line a·x + b·y = level, and takes the point back across it.
  for (const auto& [a, b] : {std::pair(0, 1), {1, 0}, {1, -1}, {1, 1}}) {
    const auto level = round_number_in(a * box[axes[0]] + b * box[axes[1]]);
    if (!level) continue;
    const Rational scale(2, a * a + b * b);
    const Expr beyond = scale * (a * x + b * y - *level), across = scale * (a * f + b * g);
    const ExprMap<Expr> image{{x, expand(x - a * beyond)}, {y, expand(y - b * beyond)}};
    if (is_identically_zero(substitute(f, image) + f - a * across, budget) &&
        is_identically_zero(substitute(g, image) + g - b * across, budget))
      return Reason::reversible;
  }
  return is_identically_zero(derivative(f, x) + derivative(g, y), budget) ? std::optional(Reason::keeps_areas)
                                                                          : std::nullopt;
}

std::optional<Stability> stability_by_level_curves(const Dynamics& dynamics, const std::vector<Rational>& state,
                                                   const Expr& integral, const std::shared_ptr<Budget>& budget) {
  const std::vector<std::size_t>& axes = dynamics.coordinates.independent;
  const Expr &x = dynamics.model.species[axes[0]].symbol, &y = dynamics.model.species[axes[1]].symbol;
  const std::vector<Expr> point(state.begin(), state.end());
  const Expr height = in_plane(dynamics, integral);
  const auto taylor_term = [&](long i, long j) {
    Expr slope = height;
    for (long k = 1; k <= i; ++k) slope = derivative(slope, x) / Rational(k);
    for (long k = 1; k <= j; ++k) slope = derivative(slope, y) / Rational(k);
    budget->spend(static_cast<double>(50 * slope.size()));
    const Expr value = substitute(slope, Role::species, point);
    if (!value.is(Kind::number)) throw std::domain_error("not rational");
    return value.value();
  };
  constexpr long highest_order = 10;
  long along_x = 1, along_y = 1;
  while (along_x <= highest_order && taylor_term(along_x, 0).is_zero()) ++along_x;
  while (along_y <= highest_order && taylor_term(0, along_y).is_zero()) ++along_y;
  if (height.is_piecewise() || std::max(along_x, along_y) > highest_order || std::min(along_x, along_y) < 2)
    return std::nullopt;
  const auto ring = std::make_shared<const Ring>(std::vector{x, y}, budget);
  Polynomial principal(ring, 0);
  for (long i = 0; i <= along_x; ++i) {
    for (long j = i == 0 ? 1 : 0; i * along_y + j * along_x <= along_x * along_y; ++j) {
      const Rational term = taylor_term(i, j);
      if (!term.is_zero() && i * along_y + j * along_x < along_x * along_y) return std::nullopt;
      principal = principal + Polynomial::monomial(ring, {i, j}) * term;
    }
  }
  std::set<int> signs;
  for (const std::vector<Rational>& sample : sample_open_cells(ring, {principal}, {0, 1}))
    signs.insert(evaluate_polynomial(principal, sample, [](const Rational& value) { return value; }).sign());
  if (signs.size() > 1) return Stability::unstable;
  const bool is_definite = std::ranges::all_of(std::array{-1, 1}, [&](int side) {
    return real_roots(substitute_and_clear(principal, 0, Polynomial(ring, side)), 1).empty();
  });
  return is_definite ? std::optional(Stability::neutral) : std::nullopt;
}

}  // namespace rxn
