#include "runtime/analysis/attach_formulas.hpp"

#include <algorithm>

#include "runtime/analysis/arithmetic.hpp"
#include "runtime/analysis/precise_proofs.hpp"

namespace rxn {
namespace {

/// Conditions take the parameters and totals not to be zero, so they can fail where one is.
void reconcile(Conditions& stable, const Verdict& verdict, const Formulas& formulas, const std::vector<Law>& laws,
               const Values& values) {
  const bool is_stable = verdict.stability == Stability::stable;
  if (stable.outcome == Conditions::Outcome::never && is_stable) stable = {};
  const auto holds = [&](const Expr& inequality) {
    return evaluate(values.with_parameters(with_totals(inequality, laws))) != 0;
  };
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
        reconcile(point.formula->stable, point.verdict, formulas, laws, values);
      }
    }
    for (Family& family : equilibria.families) {
      if (formula.dimension != family.dimension || family.attracts.outcome != Conditions::Outcome::unknown ||
          !fits(formula, family.example))
        continue;
      family.conditions = formula.conditions;
      if (formulas.zero.empty()) family.attracts = formula.stable;
    }
  }
}

}  // namespace rxn
