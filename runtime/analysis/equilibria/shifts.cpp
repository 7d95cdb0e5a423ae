#include "runtime/analysis/equilibria/shifts.hpp"

#include <cmath>

#include "lang/symbolic/transform.hpp"
#include "runtime/analysis/algebra/arithmetic.hpp"
#include "runtime/analysis/algebra/ball_matrix.hpp"

namespace rxn {
namespace {

/// Expressions without parameters: what is zero at an equilibrium, and its slopes.
struct ImplicitEquations {
  Matrix<Expr> residuals{}, by_species{}, by_parameters{};
  std::vector<Expr> parameters{};
};

ImplicitEquations equations_of(const Model& model, const System& system, const std::vector<Law>& laws,
                               const Coordinates& coordinates, const Values& values) {
  std::vector<Expr> residuals;
  for (const std::size_t i : coordinates.independent) residuals.push_back(system.rates[i]);
  for (const Law& law : laws) {
    if (!law.has_sink) residuals.push_back(law.combination - law.total);
  }
  ImplicitEquations equations;
  for (const Quantity& parameter : model.parameters) {
    if (std::ranges::any_of(residuals, [&](const Expr& each) { return contains(each, parameter.symbol); }))
      equations.parameters.push_back(parameter.symbol);
  }
  for (const Expr& residual : residuals) {
    equations.residuals.push_back({values.with_parameters(residual)});
    auto& row = equations.by_species.emplace_back();
    for (const std::size_t i : coordinates.active)
      row.push_back(derivative(equations.residuals.back()[0], model.species[i].symbol));
    auto& pushes = equations.by_parameters.emplace_back();
    for (const Expr& parameter : equations.parameters)
      pushes.push_back(values.with_parameters(-derivative(residual, parameter)));
  }
  return equations;
}

/// The point is first refined far past a double's digits, so that a shift which is zero can be told from a small one.
std::optional<BallMatrix> slopes_at(const ImplicitEquations& equations, const Coordinates& coordinates,
                                    const Equilibrium& point) {
  std::vector<Ball> state;
  for (std::size_t i = 0; i < point.state.size(); ++i)
    state.push_back(point.exact ? BallArithmetic::number((*point.exact)[i]) : as_ball(point.state[i].value_or(0)));
  constexpr int newton_steps = 2;
  for (int step = 0; step < newton_steps && !point.exact; ++step) {
    const auto excess = approximate_solution(evaluate_in_balls(equations.by_species, state),
                                             evaluate_in_balls(equations.residuals, state));
    if (!excess) return std::nullopt;
    for (std::size_t k = 0; k < excess->size(); ++k) {
      Ball& value = state[coordinates.active[k]];
      if (!value.is_zero()) value = (value - (*excess)[k][0]).centre();
    }
  }
  return approximate_solution(evaluate_in_balls(equations.by_species, state),
                              evaluate_in_balls(equations.by_parameters, state));
}

}  // namespace

void add_shifts(std::span<Equilibrium> points, const Model& model, const System& system, const std::vector<Law>& laws,
                const Coordinates& coordinates, const Values& values) {
  if (points.empty()) return;
  const ImplicitEquations equations = equations_of(model, system, laws, coordinates, values);
  for (Equilibrium& point : points) {
    const auto& eigenvalues = point.verdict.eigenvalues;
    if (equations.parameters.empty() || eigenvalues.empty() || std::ranges::count(eigenvalues, 0.0) > 0) continue;
    const auto slopes = slopes_at(equations, coordinates, point);
    if (!slopes) continue;
    double size = 0;
    for (const auto& value : point.state) size = std::max(size, std::abs(value.value_or(0)));
    std::vector<Shift> shifts;
    bool is_finite = true;
    for (std::size_t k = 0; k < coordinates.active.size(); ++k) {
      for (std::size_t p = 0; p < equations.parameters.size(); ++p) {
        constexpr double rounding = 1e-40;
        const double slope = (*slopes)[k][p].middle().real(), value = values.at_start(equations.parameters[p]);
        is_finite = is_finite && (*slopes)[k][p].is_finite() && std::isfinite(slope);
        if (std::abs(slope * (value == 0 ? 1 : value)) > rounding * size)
          shifts.push_back({coordinates.active[k], equations.parameters[p], slope});
      }
    }
    if (is_finite) point.shifts = std::move(shifts);
  }
}

}  // namespace rxn
