#include "runtime/analysis/study.hpp"

#include "lang/symbolic/evaluate.hpp"
#include "runtime/analysis/attach_formulas.hpp"
#include "runtime/simulate/period.hpp"

namespace rxn {
namespace {

std::optional<double> drift_of(const Expr& integral, const Values& values, const Trajectory& trajectory) {
  constexpr std::size_t most_samples = 300;
  std::vector<double> state(trajectory.columns.size());
  std::optional<Interval> range;
  double size = 0;
  for (std::size_t sample = 0; sample < trajectory.times.size(); sample += 1 + trajectory.times.size() / most_samples) {
    for (std::size_t i = 0; i < state.size(); ++i) state[i] = trajectory.columns[i][sample];
    double total = 0;
    for (const Expr& term : integral.terms()) {
      const double value = evaluate(term, {values.parameters, state});
      total += value;
      size = std::max(size, std::abs(value));
    }
    if (!std::isfinite(total)) return std::nullopt;
    range = hull(range.value_or(total), total);
  }
  return range && size > 0 ? std::optional(range->width() / size) : std::nullopt;
}

void add_equilibria(Study& result, std::vector<Expr> rates, const Effort& effort) {
  const Derivation& derivation = result.derivation;
  const Dynamics dynamics(result.model, result.values, std::move(rates), derivation.sinks, result.laws);
  result.independent = dynamics.coordinates.independent;
  result.equilibria.angles = find_angles(result.model, dynamics.rates, dynamics.coordinates);
  if (derivation.system.depends_on_time()) return;
  const auto equilibria_given = [&](const std::vector<FirstIntegral>& integrals) {
    return find_equilibria(dynamics, integrals, {result.values.start, result.run.result.state}, effort);
  };
  result.equilibria = equilibria_given(derivation.integrals);
  const auto is_undecided = [](const Equilibrium& point) { return point.verdict.stability == Stability::undecided; };
  if (!effort.derives_all && !derivation.passed_limit && std::ranges::any_of(result.equilibria.points, is_undecided)) {
    result.equilibria = equilibria_given(find_first_integrals(result.model, derivation.system, derivation.sinks,
                                                              derivation.laws, &result.values, effort));
  }
  attach_formulas(result.equilibria, derivation.formulas, derivation.laws, result.values);
  const auto lacks_verdict = [](const Family& family) {
    return family.attracts.outcome == Conditions::Outcome::unknown;
  };
  if (!derivation.passed_limit && effort.derives_all &&
      std::ranges::any_of(result.equilibria.families, lacks_verdict)) {
    // A family that exists only at these values has formulas only in numbers.
    std::vector<Law> laws = result.laws;
    for (Law& law : laws) law.symbol = result.values.with_parameters(law.total);
    Formulas particular = find_formulas(result.model, dynamics.rates, derivation.sinks, laws, &result.values, effort);
    std::erase_if(particular.equilibria, [](const EquilibriumFormula& formula) { return formula.dimension == 0; });
    attach_formulas(result.equilibria, particular, laws, result.values);
  }
}

}  // namespace

EndTime end_time(const Kernel& kernel, const Values& values, const StudySettings& settings) {
  if (settings.end) return {*settings.end};
  if (kernel.model.end_time) return {values.at_start(*kernel.model.end_time)};
  const ChosenEnd chosen = choose_end_time(kernel, values.parameters, values.start, settings.progress);
  return {chosen.time, chosen.behaviour};
}

RunSummary record_run(const Kernel& kernel, std::span<const double> parameters, std::span<const double> start,
                      EndTime end, const StudySettings& settings) {
  constexpr std::size_t most_recorded = 200;
  constexpr double fewest_samples = 400;
  std::vector<Expr> columns;
  for (std::size_t i = 0; i < std::min(kernel.size(), most_recorded); ++i)
    columns.push_back(kernel.model.species[i].symbol);
  Recorder recorder(kernel, columns, end.time / fewest_samples, settings.tolerances);
  RunSummary summary{end, run(kernel, parameters, start, {end.time, settings.tolerances, settings.progress}, recorder),
                     std::move(recorder.trajectory)};
  if (summary.result.status == RunStatus::ok && columns.size() == kernel.size()) {
    summary.period = measure_period(summary.trajectory, driving_species(kernel), settings.tolerances);
  }
  return summary;
}

Study study(const Kernel& kernel, const Values& values, const StudySettings& settings) {
  const Model& model = kernel.model;
  Study result{model, values, derive(model, &values, settings.effort)};
  const Derivation& derivation = result.derivation;
  result.run = record_run(kernel, values.parameters, values.start, end_time(kernel, values, settings), settings);
  for (const FirstIntegral& integral : derivation.integrals) {
    result.run.integral_drifts.push_back(
        result.run.result.events > 0 ? std::nullopt : drift_of(integral.value, values, result.run.trajectory));
  }
  const auto limit =
      passed_limit(derivation.system.rates, derivation.sinks, settings.effort.most_species(), settings.effort);
  const auto is_numeric = [](const Law& law) { return !law.combination.has(Role::parameter); };
  if (!limit) {
    std::vector<Expr> rates;
    for (const Expr& rate : derivation.system.rates) rates.push_back(values.with_parameters(rate));
    result.laws = find_laws(model, rates, derivation.sinks, settings.effort);
    add_equilibria(result, std::move(rates), settings.effort);
  } else {
    result.equilibria.passed_limit = *limit;
    std::ranges::copy_if(derivation.laws, std::back_inserter(result.laws), is_numeric);
    const RunSummary& run = result.run;
    if (!derivation.system.depends_on_time() && run.result.status == RunStatus::ok && !run.period &&
        model.events.empty())
      result.steady_state = settle(kernel, run.result, run.trajectory, settings.effort, settings.progress);
  }
  if (derivation.system.depends_on_time()) result.equilibria.completeness = Completeness::depends_on_time;
  return result;
}

}  // namespace rxn
