#include "runtime/analysis/study/study.hpp"

#include "lang/symbolic/evaluate.hpp"
#include "runtime/analysis/attraction/attraction.hpp"
#include "runtime/analysis/equilibria/attach_formulas.hpp"
#include "runtime/analysis/equilibria/shifts.hpp"
#include "runtime/analysis/fate/chaos.hpp"
#include "runtime/analysis/study/delayed_equilibria.hpp"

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

void add_equilibria(Study& result, const Dynamics& dynamics, const Effort& effort) {
  const Derivation& derivation = result.derivation;
  result.independent = dynamics.coordinates.independent;
  if (derivation.system().depends_on_time()) {
    // No equilibria are sought, but the pictures still show one turn.
    result.equilibria.angles = find_angles(result.model(), dynamics.rates, dynamics.coordinates);
    return;
  }
  Matrix<double> hints{result.values.start, result.run.result.state};
  if (!result.run.fate.state.empty()) hints.push_back(result.run.fate.state);
  const auto equilibria_given = [&](const std::vector<FirstIntegral>& integrals) {
    return find_equilibria(dynamics, integrals, hints, effort);
  };
  result.equilibria = equilibria_given(derivation.integrals);
  const auto is_undecided = [](const Equilibrium& point) { return point.verdict.stability == Stability::undecided; };
  if (!effort.derives_all && !derivation.passed_limit && std::ranges::any_of(result.equilibria.points, is_undecided)) {
    result.equilibria = equilibria_given(find_first_integrals(result.model(), derivation.system(), derivation.sinks,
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
    Formulas particular = find_formulas(result.model(), dynamics.rates, derivation.sinks, laws, &result.values, effort);
    std::erase_if(particular.equilibria, [](const EquilibriumFormula& formula) { return formula.dimension == 0; });
    attach_formulas(result.equilibria, particular, laws, result.values);
  }
}

/// Whether a run that was made long enough to settle ended far from where its trial did, as from a separatrix.
bool ends_elsewhere(const RunSummary& run) {
  const Fate& fate = run.fate;
  if (!run.end.chosen_for || fate.behaviour != Behaviour::settles || run.result.status != RunStatus::ok) return false;
  double noise = 0;
  for (const std::size_t i : fate.species) noise = std::max(noise, 1e-6 * std::abs(fate.state[i]));
  return std::ranges::any_of(fate.species, [&](std::size_t i) {
    if (i >= run.trajectory.columns.size()) return false;
    const Interval seen = hull(run.trajectory.range(i), fate.state[i]);
    const double gap = std::abs(run.result.state[i] - fate.state[i]);
    return gap > 0.5 * seen.width() + 1e-3 * seen.magnitude() + noise;
  });
}

void add_fate(RunSummary& run, const Kernel& kernel, const Values& values, const StudySettings& settings) {
  const FinishedRun finished{run.result, run.trajectory, settings.tolerances, settings.stepping};
  if (run.end.chosen_for) {
    run.fate = *run.end.chosen_for;
  } else {
    if (auto repetition = find_repetition(kernel, values, finished, settings.progress)) {
      run.fate = std::move(*repetition);
      run.period = run.fate.period;
    }
    if (run.fate.behaviour != Behaviour::cycles)
      run.fate = find_fate_after(kernel, values, finished, settings.effort, settings.progress);
  }
  Fate& fate = run.fate;
  if (ends_elsewhere(run)) fate = {Behaviour::settles, Standing::observed, fate.time, fate.time_to_show};
  // The run itself is the more accurate.
  const bool ends_early = fate.behaviour == Behaviour::blows_up || fate.behaviour == Behaviour::breaks_down;
  if (run.result.status == RunStatus::failed) fate = {Behaviour::breaks_down, Standing::unknown, run.result.time};
  if (run.result.status == RunStatus::blow_up && !ends_early)
    fate = {Behaviour::blows_up, Standing::observed, run.result.time};
  if (ends_early && run.result.status == RunStatus::ok && fate.time < run.result.time) fate = {};
  if (fate.behaviour == Behaviour::cycles && fate.period) {
    if (run.result.status == RunStatus::ok && fate.time + 2 * *fate.period <= run.result.time) run.period = fate.period;
  } else if (fate.period && run.end.chosen_for) {
    // The run may go on past the change that the trial stopped short of.
    if (const auto repetition = find_repetition(kernel, values, finished, settings.progress))
      run.period = repetition->period;
  }
}

/// Whether the list of equilibria is whole, and has none at or near the place where the run seemed to end.
bool ends_at_no_equilibrium(const Study& result) {
  const Fate& fate = result.run.fate;
  const Equilibria& equilibria = result.equilibria;
  if (!equilibria.complete() || !equilibria.families.empty()) return false;
  if (fate.state.empty() || !equilibria.angles.empty()) return equilibria.points.empty();
  const Trajectory& course = result.run.trajectory;
  return std::ranges::none_of(equilibria.points, [&](const Equilibrium& point) {
    return std::ranges::all_of(fate.species, [&](std::size_t i) {
      // Wide enough for a slow approach, whose limit is only roughly known.
      constexpr double nearby = 0.01;
      if (!point.state[i] || i >= course.columns.size()) return true;
      return std::abs(*point.state[i] - fate.state[i]) <= nearby * hull(course.range(i), fate.state[i]).magnitude();
    });
  });
}

/// In the species that settle.
bool is_at(const Study& result, const std::vector<double>& state, const Equilibrium& point) {
  return std::ranges::all_of(result.run.fate.species, [&](std::size_t i) {
    constexpr double same_place = 1e-4;
    const double size = std::abs(state[i]) + std::abs(result.values.start[i]);
    return !point.state[i] || std::abs(*point.state[i] - state[i]) <= same_place * size;
  });
}

/// What floating point made of the run's end gives way to what is proved of the equilibria.
void hold_to_proofs(Study& result) {
  Fate& fate = result.run.fate;
  const Equilibria& equilibria = result.equilibria;
  if (!result.model().events.empty()) return;
  if ((fate.is_equilibrium() || fate.behaviour == Behaviour::lingers) && ends_at_no_equilibrium(result))
    fate = {Behaviour::undecided, Standing::unknown, fate.time, fate.time_to_show};
  if (!fate.is_equilibrium() || fate.state.empty()) return;
  const auto is_the_end = [&](const Equilibrium& point) { return is_at(result, fate.state, point); };
  const auto point = std::ranges::find_if(equilibria.points, is_the_end);
  const bool is_listed = point != equilibria.points.end();
  const bool does_not_attract =
      is_listed && (point->verdict.stability == Stability::neutral ||
                    (point->verdict.stability == Stability::unstable && point->verdict.period()));
  if (fate.behaviour == Behaviour::approaches && does_not_attract) {
    fate = {Behaviour::undecided, Standing::unknown, fate.time, fate.time_to_show};
  } else if (std::ranges::count_if(equilibria.points, is_the_end) == 1) {
    fate.destination = point - equilibria.points.begin();
    const bool is_decided = point->verdict.stability != Stability::undecided;
    if (is_decided) fate.is_unstable = point->verdict.stability == Stability::unstable;
    if (!is_decided && !(equilibria.complete() && equilibria.families.empty())) return;
    for (const std::size_t i : fate.species) fate.state[i] = point->state[i].value_or(fate.state[i]);
  }
}

void add_rest_point(Study& result, const Kernel& kernel, const Effort& effort) {
  const Fate& fate = result.run.fate;
  const Equilibria& equilibria = result.equilibria;
  if (!fate.is_equilibrium() || fate.state.empty() || equilibria.complete() || !equilibria.families.empty() ||
      !equilibria.angles.empty() || result.derivation.system().depends_on_time() || fate.destination)
    return;
  auto found = polish_rest_point(kernel, result.values, result.laws, fate.state, std::max(fate.time, fate.time_to_show),
                                 steps_allowed(kernel, effort) / 2);
  const auto is_listed = [&](const Equilibrium& point) { return is_at(result, found->state, point); };
  if (found && std::ranges::none_of(equilibria.points, is_listed)) result.rest_point = std::move(found);
}

/// The states of the model's `start` lines.
Matrix<double> further_starts(const Study& result) {
  Matrix<double> starts;
  for (const std::vector<Assignment>& line : result.model().starts) {
    std::vector<double>& start = starts.emplace_back(result.values.start);
    for (const auto& [target, value] : line) start[target.index()] = result.values.at_start(value);
  }
  return starts;
}

/// The listed cycle with the run's period. Of mirror images, the one that holds the end of the run.
std::optional<std::size_t> cycle_of_run(const Study& result) {
  const std::vector<Cycle>& cycles = result.cycles.found;
  std::vector<std::size_t> matches;
  for (std::size_t k = 0; k < cycles.size(); ++k) {
    constexpr double same_period = 1e-4;
    if (std::abs(cycles[k].period / result.run.fate.period.value_or(0) - 1) < same_period) matches.push_back(k);
  }
  const auto misses_the_end = [&](std::size_t k) {
    return std::ranges::any_of(result.cycles.species, [&](std::size_t i) {
      if (std::ranges::count(result.equilibria.angles, i, &Angle::species) > 0) return false;
      const double margin = 0.01 * cycles[k].ranges[i].width() + 1e-4 * result.run.trajectory.range(i).magnitude();
      return !(cycles[k].ranges[i] + Interval(-margin, margin)).contains(result.run.result.state[i]);
    });
  };
  if (matches.size() > 1) std::erase_if(matches, misses_the_end);
  if (matches.size() > 1)
    std::erase_if(matches, [&](std::size_t k) { return cycles[k].stability() == Stability::unstable; });
  return matches.size() == 1 ? std::optional(matches[0]) : std::nullopt;
}

void add_cycles(Study& result, const StudySettings& settings) {
  const Model& model = result.model();
  Cycles& cycles = result.cycles;
  Fate& fate = result.run.fate;
  const bool keeps_events = has_repeating_events(model);
  const bool is_autonomous = !keeps_events && !result.derivation.system().depends_on_time();
  const bool is_plane = is_autonomous && result.independent.size() == 2;
  if (!settings.seeks_fate && !is_plane) return;
  if (is_plane && !result.derivation.integrals.empty() && result.equilibria.angles.empty()) {
    cycles = {.basis = Cycles::Basis::first_integral, .dimension = 2};
  } else if (is_autonomous && result.independent.size() < 2 && result.equilibria.angles.empty()) {
    cycles = {.basis = Cycles::Basis::one_species, .dimension = result.independent.size()};
  } else {
    succeeds([&] {
      const ReducedModel reduced(model, result.values, {}, settings.effort, keeps_events);
      cycles = find_cycles(reduced, result.equilibria, further_starts(result), fate.behaviour == Behaviour::cycles,
                           settings.effort);
      if (settings.seeks_fate && settings.seeks_chaos && may_be_chaotic(fate) && model.events.empty() &&
          cycles.basis != Cycles::Basis::not_periodic)
        follow_irregular_run(reduced, result.equilibria, settings.effort, cycles, fate);
    });
  }
  cycles.leaves_out_events = !model.events.empty() && !keeps_events;
  if (fate.behaviour == Behaviour::cycles && !cycles.leaves_out_events) fate.destination = cycle_of_run(result);
  // Where two cycles have just met and vanished, a run all but closes for hundreds of turns, and then moves on.
  const auto may_be_centre = [](const Equilibrium& point) { return point.verdict.stability >= Stability::neutral; };
  if (is_plane && fate.behaviour == Behaviour::cycles && !fate.destination && cycles.search.unconfirmed > 0 &&
      std::ranges::none_of(result.equilibria.points, may_be_centre)) {
    fate = {Behaviour::drifts, Standing::unknown, fate.time, fate.time_to_show};
    result.run.period.reset();
  }
}

/// A Lyapunov function also settles a verdict that the eigenvalues left open.
void add_global_proof(Study& result, const Dynamics& dynamics, const Effort& effort) {
  std::vector<Equilibrium>& points = result.equilibria.points;
  const auto is_undecided = [](const Equilibrium& point) { return point.verdict.stability == Stability::undecided; };
  if (!effort.derives_all && std::ranges::none_of(points, is_undecided)) return;
  if (std::ranges::any_of(result.cycles.found,
                          [&](const Cycle& cycle) { return cycle.stability() == Stability::stable; }))
    return;
  result.global = prove_global_attraction(dynamics, result.laws, result.equilibria, result.cycles,
                                          result.derivation.network, effort);
  if (!result.global || !is_undecided(points[result.global->point])) return;
  if (!result.global->taken_positive.empty()) return result.global.reset();
  points[result.global->point].verdict.stability = Stability::stable;
  points[result.global->point].verdict.reason = Reason::lyapunov_function;
}

/// What a course asks of each equilibrium, beyond its stability.
void add_answers(Study& result, const Kernel& kernel, const Dynamics& dynamics, const Effort& effort) {
  const Derivation& derivation = result.derivation;
  const Model& model = result.model();
  constexpr std::size_t most_answered = 16;
  const auto points =
      std::span(result.equilibria.points).first(std::min(result.equilibria.points.size(), most_answered));
  if (result.laws.size() == derivation.laws.size())
    add_shifts(points, model, derivation.system(), derivation.laws, dynamics.coordinates, result.values);
  const Assumptions assumptions(model, derivation.laws, &result.values);
  const Simplifier simplify(assumptions, effort.extra_budget());
  const Matrix<double> states = states_of(result.equilibria);
  for (std::size_t k = 0; k < points.size(); ++k) {
    Equilibrium& point = points[k];
    std::vector<Expr> state;
    for (const Quantity& species : model.species)
      state.push_back(point.state[species.symbol.index()] == 0.0 ? 0 : species.symbol);
    if (!point.formula && std::ranges::any_of(state, &Expr::is_zero))
      point.invasions = find_invasions(simplify, derivation.system(), derivation.sinks, state, states[k]);
    std::erase_if(point.invasions, [](const Invasion& each) { return !each.value; });
    constexpr std::size_t most_centres = 2;
    if (point.verdict.type == EquilibriumType::centre && model.events.empty() && result.periods.size() < most_centres)
      result.periods.emplace(k, periods_by_size(kernel, dynamics, result.equilibria, point));
  }
  const auto is_neutral = [](const Equilibrium& point) { return point.verdict.stability == Stability::neutral; };
  const bool has_orbits = !result.cycles.found.empty() || result.run.period || std::ranges::any_of(points, is_neutral);
  if (has_orbits && model.events.empty() && result.independent.size() > 1)
    result.average = average_of_cycles(dynamics, result.equilibria, effort);
}

}  // namespace

EndTime end_time(const Kernel& kernel, const Values& values, const StudySettings& settings) {
  if (settings.end) return {*settings.end};
  if (kernel.model().end_time) return {values.at_start(*kernel.model().end_time)};
  Fate fate = find_fate(kernel, values, settings.effort, settings.progress, settings.stepping);
  return {round_end_time(fate.time_to_show), std::move(fate)};
}

RunSummary record_run(const Kernel& kernel, std::span<const double> parameters, std::span<const double> start,
                      EndTime end, const StudySettings& settings) {
  constexpr std::size_t most_recorded = 200;
  constexpr double fewest_samples = 400;
  std::vector<Expr> columns;
  for (std::size_t i = 0; i < std::min(kernel.size(), most_recorded); ++i)
    columns.push_back(kernel.model().species[i].symbol);
  Recorder recorder(kernel, columns, end.time / fewest_samples, settings.tolerances);
  RunResult result = run(kernel, parameters, start, settings.run_to(end.time), recorder);
  return {std::move(end), std::move(result), std::move(recorder.trajectory)};
}

Study study(const Kernel& kernel, const Values& values, const StudySettings& settings) {
  const Model& model = kernel.model();
  Study result{values, derive(kernel.source(), &values, settings.effort)};
  const Derivation& derivation = result.derivation;
  result.run = record_run(kernel, values.parameters, values.start, end_time(kernel, values, settings), settings);
  if (settings.seeks_fate) add_fate(result.run, kernel, values, settings);
  for (const FirstIntegral& integral : derivation.integrals) {
    result.run.integral_drifts.push_back(
        result.run.result.events > 0 ? std::nullopt : drift_of(integral.value, values, result.run.trajectory));
  }
  if (model.has_implicit_parts()) {
    result.equilibria.completeness = Completeness::implicit;
    const Trajectory& course = result.run.trajectory;
    for (std::size_t i = 0; i < course.columns.size() && !course.times.empty(); ++i)
      result.values.start[i] = course.columns[i][0];
    return result;
  }
  const auto limit_passed = [&](double most_species) {
    return passed_limit(derivation.system().rates, derivation.sinks, most_species, settings.effort);
  };
  const auto limit =
      limit_passed(model.has_delayed_rates() ? settings.effort.most_species() : settings.effort.most_species_at_rest());
  const auto is_numeric = [](const Law& law) { return !law.combination.has(Role::parameter); };
  std::optional<Dynamics> dynamics;
  if (!limit) {
    std::vector<Expr> rates = rates_at(derivation.system().rates, values);
    result.laws = find_laws(model, rates, derivation.sinks, settings.effort);
    if (model.has_delayed_rates()) {
      add_delayed_equilibria(result, settings.effort);
    } else {
      dynamics.emplace(model, values, std::move(rates), derivation.sinks, result.laws);
      add_equilibria(result, *dynamics, settings.effort);
    }
  } else {
    result.equilibria.passed_limit = *limit;
    std::ranges::copy_if(derivation.laws, std::back_inserter(result.laws), is_numeric);
  }
  if (derivation.system().is_forced()) result.equilibria.completeness = Completeness::depends_on_time;
  if (limit_passed(settings.effort.most_species())) {
    result.cycles.basis = Cycles::Basis::too_large;
    dynamics.reset();
  }
  if (dynamics && !model.species.empty()) add_cycles(result, settings);
  if (dynamics) add_global_proof(result, *dynamics, settings.effort);
  if (dynamics && settings.effort.derives_all && !derivation.passed_limit)
    add_answers(result, kernel, *dynamics, settings.effort);
  hold_to_proofs(result);
  add_rest_point(result, kernel, settings.effort);
  return result;
}

std::span<const double> Study::steady_state() const {
  if (rest_point) return rest_point->state;
  const bool is_wanted = cycles.basis == Cycles::Basis::too_large && run.fate.is_equilibrium();
  return is_wanted ? run.fate.state : std::span<const double>();
}

}  // namespace rxn
