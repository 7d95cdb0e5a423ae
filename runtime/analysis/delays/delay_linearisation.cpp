#include "runtime/analysis/delays/delay_linearisation.hpp"

#include <algorithm>
#include <cmath>

#include "lang/model/delays.hpp"
#include "lang/symbolic/evaluate.hpp"
#include "lang/symbolic/limit.hpp"
#include "lang/symbolic/transform.hpp"

namespace rxn {

DelayLinearisation::DelayLinearisation(const Model& model, const System& system, const Coordinates& coordinates) {
  // The slopes for one lag are the Jacobian of a linear form, in which they are held as constants.
  std::vector<std::vector<Expr>> forms{system.rates};
  std::vector<Expr> held;
  for (const auto& [row, delayed, slope] : derive_delayed_slopes(system)) {
    const auto term = static_cast<std::size_t>(std::ranges::find(lags_, delayed[1]) - lags_.begin());
    if (term == lags_.size()) {
      lags_.push_back(delayed[1]);
      forms.emplace_back(system.rates.size());
    }
    forms[1 + term][row] = forms[1 + term][row] + Expr::symbol(Role::local, held.size(), "slope") * delayed[0];
    held.push_back(slope);
  }
  for (const std::vector<Expr>& form : forms) {
    for (std::vector<Expr>& row : slopes_.emplace_back(coordinates.jacobian(model, form))) {
      for (Expr& entry : row) entry = without_delays(substitute(entry, Role::local, held));
    }
  }
}

std::optional<LinearDelaySystem> DelayLinearisation::at(std::span<const double> parameters,
                                                        std::span<const double> state) const {
  LinearDelaySystem system;
  for (std::size_t term = 0; term < slopes_.size(); ++term) {
    Matrix<double> values;
    for (const std::vector<Expr>& row : slopes_[term]) {
      values.emplace_back();
      for (const Expr& entry : row) {
        if (!std::isfinite(values.back().emplace_back(evaluate_with_limits(entry, {parameters, state}))))
          return std::nullopt;
      }
    }
    if (term == 0) {
      system.present = std::move(values);
      continue;
    }
    const double lag = evaluate(without_delays(lags_[term - 1]), {parameters, state});
    if (!(lag >= 0) || std::isinf(lag)) return std::nullopt;
    system.delayed.push_back({lag, std::move(values)});
  }
  return system;
}

bool is_at_a_switch(std::span<const Expr> rates, const Values& values, std::span<const double> state) {
  constexpr double nearby = 1e-9;
  std::vector<Interval> box;
  for (const double amount : state) box.push_back(amount + Interval(-nearby, nearby) * std::abs(amount));
  // Each delayed value moves apart from the present one, and so is a species of its own.
  const auto set_apart = [&](const Expr& part) -> std::optional<Expr> {
    if (!part.is(Function::delay)) return std::nullopt;
    if (!part[0].is(Role::species)) return part[0];
    box.push_back(Interval(box[part[0].index()]));
    return Expr::symbol(Role::species, box.size() - 1, "past");
  };
  return std::ranges::any_of(rates, [&](const Expr& rate) {
    const Expr apart = values.with_parameters(replace(rate, set_apart));
    const auto has_jump = [&](const auto& slope) { return !is_smooth_over(slope.second, box); };
    return apart.is_piecewise() &&
           (!is_smooth_over(apart, box) || std::ranges::any_of(species_gradient(apart, false), has_jump));
  });
}

}  // namespace rxn
