#include "runtime/analysis/equilibria/attach_formulas.hpp"

#include <algorithm>

#include "runtime/analysis/algebra/arithmetic.hpp"
#include "runtime/analysis/equilibria/precise_proofs.hpp"

namespace rxn {
namespace {

/// Conditions take the parameters and totals to be in general position, so they can fail at a zero or on a border.
void reconcile(EquilibriumFormula& formula, const Verdict& verdict, const Formulas& formulas,
               const std::vector<Law>& laws, const Values& values) {
  Conditions& stable = formula.stable;
  const bool is_stable = verdict.stability == Stability::stable;
  if (stable.outcome == Conditions::Outcome::never && is_stable) stable = {};
  const auto holds = [&](const Expr& inequality) {
    return evaluate(values.with_parameters(with_totals(inequality, laws))) != 0;
  };
  if (!std::ranges::all_of(formula.exists.inequalities, holds)) formula.exists = stable = formula.spirals = {};
  const bool spirals =
      formula.spirals.outcome == Conditions::Outcome::when && std::ranges::all_of(formula.spirals.inequalities, holds);
  if (spirals != verdict.period().has_value()) formula.spirals = {};
  if (stable.outcome != Conditions::Outcome::when || is_stable || !std::ranges::all_of(stable.inequalities, holds))
    return;
  if (formulas.zero.empty()) stable = {};
  for (const Expr& parameter : formulas.zero) stable.inequalities.push_back(call(Function::greater, {parameter, 0}));
}

}  // namespace

void attach_formulas(Equilibria& equilibria, const Formulas& formulas, const std::vector<Law>& laws,
                     const Values& values) {
  // At high precision, since a formula may subtract nearly equal terms.
  const auto fits = [&](const EquilibriumFormula& formula, const EquilibriumState& state) {
    std::vector<Ball> balls;
    for (const auto& value : state) balls.push_back(as_ball(value.value_or(0)));
    return std::ranges::all_of(formula.state, [&](const auto& entry) {
      const Ball value = evaluate_in(BallArithmetic{balls}, values.with_parameters(with_totals(entry.second, laws)));
      const std::complex<double> wanted = balls[entry.first].middle();
      return value.is_finite() && std::abs(value.middle() - wanted) <= 1e-12 * std::abs(wanted) + 1e-60;
    });
  };
  for (const EquilibriumFormula& formula : formulas.equilibria) {
    for (Equilibrium& point : equilibria.points) {
      if (formula.dimension == 0 && !point.formula && fits(formula, point.state)) {
        point.formula = formula;
        point.invasions = formula.invasions;
        reconcile(*point.formula, point.verdict, formulas, laws, values);
      }
    }
    for (Family& family : equilibria.families) {
      if (formula.dimension != family.dimension || family.attracts.outcome != Conditions::Outcome::unknown ||
          !fits(formula, family.example))
        continue;
      family.conditions = formula.conditions;
      family.invasions = formula.invasions;
      if (formulas.zero.empty()) family.attracts = formula.stable;
    }
  }
}

}  // namespace rxn
