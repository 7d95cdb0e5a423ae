#include "runtime/analysis/bifurcation/branch_forms.hpp"

#include <cmath>

#include "runtime/analysis/algebra/arithmetic.hpp"
#include "runtime/analysis/algebra/pieces.hpp"
#include "runtime/analysis/stability/nonlinear_terms.hpp"

namespace rxn {
namespace {

using Form = SpecialPoint::Form;

std::optional<SlowTerms> slow_terms_at(const OneParameter& problem, const SpecialPoint& point) {
  std::optional<SlowTerms> terms;
  succeeds([&] {
    const Values values = problem.values_at(Rational::from_double(point.value));
    const Dynamics whole = problem.dynamics_at(values);
    const auto pieces = smooth_pieces(whole.rates, Box(point.state.begin(), point.state.end()));
    if (whole.jacobian.size() == problem.jacobian.size() && pieces && pieces->size() == 1)
      terms = slow_terms(whole.with_rates(pieces->front().rates), as_balls(point.state));
  });
  return terms && std::isfinite(terms->quadratic) && std::isfinite(terms->cubic) ? terms : std::nullopt;
}

/// How far along the direction the furthest arm lies.
double reach_of_arms(const SpecialPoint& point, const std::vector<double>& direction) {
  const auto largest =
      std::ranges::max_element(direction, {}, [](double entry) { return std::abs(entry); }) - direction.begin();
  double reach = 0;
  for (const Passage& passage : point.passages) {
    for (const BranchPoint& arm : passage)
      reach = std::max(reach, std::abs((arm.state[largest] - point.state[largest]) / direction[largest]));
  }
  return reach;
}

Form form_of(const SpecialPoint& point, const std::optional<SlowTerms>& terms) {
  std::array<int, 2> arms{};
  for (const Passage& passage : point.passages) {
    for (const BranchPoint& arm : passage) ++arms[arm.value > point.value ? 1 : 0];
  }
  if (arms[0] + arms[1] == 4 && arms[0] * arms[1] > 0) return arms[0] == 2 ? Form::transcritical : Form::pitchfork;
  if (arms[0] + arms[1] != 3 || !terms) return Form::unknown;
  // The other half of a branch needs a negative amount. At a pitchfork, the quadratic term is only the point's error.
  constexpr double negligible = 1e-4;
  if (std::abs(terms->quadratic) > negligible * std::abs(terms->cubic) * reach_of_arms(point, terms->direction))
    return Form::transcritical;
  return terms->cubic != 0 ? Form::pitchfork : Form::unknown;
}

}  // namespace

void classify_branch_point(const OneParameter& problem, SpecialPoint& point) {
  const auto terms = slow_terms_at(problem, point);
  point.form = form_of(point, terms);
  if (!terms) return;
  // Negative where the nonlinear term pulls back.
  double push = point.form == Form::pitchfork ? terms->cubic : 0;
  for (const std::size_t i : problem.coordinates.active) {
    const auto stays_absent = [&](const Passage& passage) {
      return std::ranges::all_of(passage, [&](const BranchPoint& arm) { return arm.state[i] == 0; });
    };
    const bool invades = std::ranges::count_if(point.passages, stays_absent) == 1 && terms->direction[i] != 0;
    if (point.form == Form::transcritical && invades && problem.model.species[i].is_amount)
      push = terms->quadratic * terms->direction[i];
  }
  if (push != 0)
    point.criticality = push < 0 ? SpecialPoint::Criticality::supercritical : SpecialPoint::Criticality::subcritical;
}

}  // namespace rxn
