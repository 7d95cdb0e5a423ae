#include "runtime/analysis/fit/predictor.hpp"

#include <fmt/format.h>

#include <map>
#include <set>

#include "lang/symbolic/transform.hpp"

namespace rxn {
namespace {

/// A steady state is sought at the times 10, 100 and so on up to this.
constexpr double latest_steady_time = 1e12;

/// Takes one run's measurements, nudges it towards them, and ends it at a steady state if one is wanted.
class Recorder final : public TimeSampler {
 public:
  /// `wanted` is empty in a run that only settles.
  Recorder(const Predictor& predictor, const Predictor::Setup& setup, const Inputs::Point& inputs,
           Sensitivities* sensitivities, std::span<const Measurement> wanted, const Stage& stage, Prediction& result)
      : TimeSampler(predictor.kernel.size(), sensitivities),
        predictor_(predictor),
        dynamic_(setup.dynamic),
        inputs_(inputs),
        sensitivities_(sensitivities),
        wanted_(wanted),
        stage_(stage),
        result_(result),
        species_(predictor.kernel.size()),
        awaits_steady_state_(wanted.empty() || std::isinf(wanted.back().time)) {
    const auto last = std::ranges::find_if(wanted, [](const Measurement& each) { return std::isinf(each.time); });
    last_time_ = last == wanted.begin() ? 0 : std::prev(last)->time;
    check_time_ = std::max(10.0, last_time_);
    step_work_ = predictor.work_of_step(sensitivities != nullptr ? sensitivities->directions() : 0);
    if (stage.gain > 0) plan_correction(-1);
  }

  [[nodiscard]] double end() const { return awaits_steady_state_ ? latest_steady_time : last_time_; }
  [[nodiscard]] bool awaits_steady_state() const { return awaits_steady_state_; }
  [[nodiscard]] bool is_too_long() const { return steps_ >= stage_.most_steps; }

  void on_jump(double /*time*/, std::span<const double> /*state*/, std::span<const double> parameters) override {
    // Locating an event and starting afresh.
    constexpr std::size_t steps_of_a_jump = 4;
    steps_ += steps_of_a_jump;
    result_.work += steps_of_a_jump * step_work_;
    if (std::ranges::equal(parameters, parameters_)) return;
    parameters_.assign(parameters.begin(), parameters.end());
    evaluators_.clear();
  }

  bool on_step(const Step& step) override {
    checkpoint(step_work_);
    result_.work += step_work_;
    result_.steps = std::max(result_.steps, ++steps_);
    TimeSampler::on_step(step);
    if (stage_.counts_turns) count_turns(step);
    return !is_too_long() && (awaits_steady_state_ || !wanted_.empty());
  }

  [[nodiscard]] double next_correction() const override { return correction_time_; }

  void correct(std::span<double> state, std::span<const double> parameters) override {
    const double time = correction_time_;
    on_jump(time, state, parameters);
    std::vector<double> extended(state.begin(), state.end());
    if (sensitivities_ != nullptr) std::ranges::copy(sensitivities_->all(), std::back_inserter(extended));
    while (next_time() <= time) {
      const Measurement measured = wanted_.front();
      take(time, extended, {});
      const auto species = predictor_.measured_species[measured.observable];
      // An amount that was set to zero could never come back.
      if (!species || (measured.value <= 0 && predictor_.kernel.non_negative[*species])) continue;
      const std::uint32_t slope = predictor_.observables[measured.observable].by_species.front().output;
      const double target = measured.value / evaluators_.at(measured.observable)[slope];
      state[*species] = std::lerp(extended[*species], target, stage_.gain);
      for (std::size_t k = 0; sensitivities_ != nullptr && k < dynamic_.size(); ++k)
        sensitivities_->of_state(k)[*species] = (1 - stage_.gain) * extended[(k + 1) * species_ + *species];
    }
    plan_correction(time);
  }

 private:
  /// Each correction restarts the stepper, so dense data get no more than some.
  void plan_correction(double last) {
    constexpr double most_corrections = 200;
    const double earliest = last < 0 ? 0 : last + std::min(last / 2, last_time_ / most_corrections);
    const auto next = std::ranges::find_if(wanted_, [&](const Measurement& each) {
      return each.time > last && each.time >= earliest && predictor_.measured_species[each.observable];
    });
    correction_time_ = next != wanted_.end() && next->time < last_time_ ? next->time : Interval::infinity;
  }

  [[nodiscard]] double next_time() const override {
    if (!wanted_.empty() && std::isfinite(wanted_.front().time)) return wanted_.front().time;
    return awaits_steady_state_ ? check_time_ : Interval::infinity;
  }

  void take(double time, std::span<const double> extended, std::span<const double> /*uncertainty*/) override {
    if (!wanted_.empty() && std::isfinite(wanted_.front().time)) return record(time, extended);
    awaits_steady_state_ = !has_stood_still(extended);
    last_checked_.assign(extended.begin(), extended.end());
    check_time_ *= 10;
    while (!awaits_steady_state_ && !wanted_.empty()) record(time, extended);
  }

  /// Since a tenth of the time. A test of the rates would depend on the unit of time.
  [[nodiscard]] bool has_stood_still(std::span<const double> extended) const {
    constexpr double drift_in_tolerances = 100;
    const double floor = predictor_.negligible_size(inputs_.start);
    for (std::size_t k = 0; k < last_checked_.size(); ++k) {
      const double size = std::max({std::abs(extended[k]), std::abs(extended[k % species_]), floor});
      const double looseness = k < species_ ? 1 : sensitivities_->looseness();
      if (std::abs(extended[k] - last_checked_[k]) > drift_in_tolerances * looseness * stage_.tolerance * size)
        return false;
    }
    return species_ == 0 || !last_checked_.empty();
  }

  void record(double time, std::span<const double> extended) {
    const std::size_t observable = wanted_.front().observable;
    wanted_ = wanted_.subspan(1);
    const Gradients& gradients = predictor_.observables[observable];
    const auto [entry, is_new] = evaluators_.try_emplace(observable, gradients.tape);
    Evaluator<double>& at = entry->second;
    if (is_new) at.set_parameters(parameters_);
    at.evaluate(time, extended.first(species_));
    result_.values.push_back(at[0]);
    result_.spreads.push_back(at[1]);
    still_.resize(species_);
    for (std::size_t j = 0, k = 0; j < inputs_.changes.size(); ++j) {
      std::array<double, 2> changes{};
      if (k < dynamic_.size() && dynamic_[k] == j) {
        gradients.add_changes(at, extended.subspan((k + 1) * species_), sensitivities_->of_parameters(k), 0, changes);
        ++k;
      } else {
        gradients.add_changes(at, still_, inputs_.changes[j], 0, changes);
      }
      result_.slopes.push_back(changes[0]);
      result_.spread_slopes.push_back(changes[1]);
    }
  }

  void count_turns(const Step& step) {
    std::vector<double> from(species_);
    std::vector<double> to(species_);
    step.interpolate(step.begin(), from);
    step.interpolate(step.end(), to);
    if (ranges_.empty()) ranges_.assign(from.begin(), from.end());
    travels_.resize(species_);
    for (std::size_t i = 0; i < species_; ++i) {
      ranges_[i] = hull(ranges_[i], to[i]);
      travels_[i] += std::abs(to[i] - from[i]);
      // A species that stands still has only its rounding to travel.
      constexpr double felt_share = 1e-3;
      const double width = std::max(ranges_[i].width(), felt_share * ranges_[i].magnitude());
      if (width > 0) result_.half_turns = std::max(result_.half_turns, travels_[i] / width);
    }
  }

  const Predictor& predictor_;
  const std::vector<std::size_t>& dynamic_;
  const Inputs::Point& inputs_;
  Sensitivities* sensitivities_;
  std::span<const Measurement> wanted_;
  const Stage& stage_;
  Prediction& result_;
  std::size_t species_, steps_ = 0;
  bool awaits_steady_state_;
  double last_time_, check_time_, step_work_, correction_time_ = Interval::infinity;
  std::vector<double> parameters_, last_checked_, still_, travels_;
  std::vector<Interval> ranges_;
  std::map<std::size_t, Evaluator<double>> evaluators_;
};

/// Those that a rate or an event reads or sets.
std::vector<bool> dynamic_parameters(const Model& model) {
  std::vector<bool> found(model.parameters.size());
  const auto note = [&](const Expr& expr) {
    for (const Expr& parameter : symbols(expr, Role::parameter)) found[parameter.index()] = true;
  };
  for (const Reaction& reaction : model.reactions) {
    note(reaction.flux);
    for (const Change& change : reaction.changes) note(change.amount);
  }
  for (const Event& event : model.events) {
    note(event.trigger);
    for (const auto& [target, value] : event.assignments) std::ranges::for_each(std::array{target, value}, note);
  }
  return found;
}

Inputs inputs_under(const FitProblem& problem, const Condition& condition) {
  std::vector<Expr> free;
  for (const Unknown& unknown : problem.unknowns) free.push_back(unknown.symbol);
  const SharedModel model = condition.changes.empty() ? problem.model : problem.model.with_values(condition.changes);
  return {*model, work_out_values(*model), free};
}

}  // namespace

Predictor::Predictor(const FitProblem& source, std::optional<double> absolute_tolerance, Stepping stepping)
    : problem(source), kernel(problem.model), absolute_tolerance_(absolute_tolerance), stepping_(stepping) {
  const std::vector<bool> is_dynamic = dynamic_parameters(kernel.model());
  std::vector<bool> varies(is_dynamic.size());
  for (const Experiment& experiment : problem.experiments) {
    std::ranges::copy(experiment.measurements, std::back_inserter(measurements));
    Setup& setup = setups.emplace_back(
        Setup{experiment.before ? std::optional(inputs_under(problem, *experiment.before)) : std::nullopt,
              inputs_under(problem, experiment.condition)});
    std::set<std::size_t> dynamic;
    const auto note = [&](std::size_t input, std::size_t unknown) {
      if (input < varies.size()) varies[input] = true;
      if (input >= varies.size() || is_dynamic[input]) dynamic.insert(unknown);
    };
    if (setup.before) setup.before->for_each_dependence(note);
    setup.during.for_each_dependence(note);
    setup.dynamic.assign(dynamic.begin(), dynamic.end());
  }
  code_ = std::make_unique<const SensitivityKernel>(kernel, std::move(varies));
  compile_observables(code_->varies);
  for (const Measurement& each : measurements) {
    if (measured_species[each.observable] && each.value > 0) least_measured_ = std::min(least_measured_, each.value);
  }
}

void Predictor::compile_observables(const std::vector<bool>& varies) {
  for (const Observable& observable : problem.observables) {
    const Gradients& gradients = observables.emplace_back(std::array{observable.value, observable.spread.value_or(1)},
                                                          varies, kernel.non_negative);
    const Expr varying = split_varying(observable.value).second;
    const bool is_known_multiple =
        varying.is(Role::species) && std::ranges::count(gradients.by_parameter, 0U, &Gradients::Entry::row) == 0;
    measured_species.push_back(is_known_multiple ? std::optional(varying.index()) : std::nullopt);
  }
}

bool Predictor::has_further_effects(std::size_t unknown) const {
  bool found = false;
  for (const Setup& setup : setups) {
    found = found || std::ranges::count(setup.dynamic, unknown) > 0;
    setup.during.for_each_dependence([&](std::size_t input, std::size_t free) {
      found = found || (free == unknown && input != problem.unknowns[unknown].symbol.index());
    });
  }
  return found;
}

double Predictor::work_of_step(std::size_t directions) const {
  constexpr double of_step = 1000, of_entry = 25, of_instruction = 50, of_switch = 2000;
  const std::size_t entries = (1 + directions) * (kernel.change_count() + 4 * kernel.size());
  const std::size_t instructions = kernel.fluxes.body.size() + (directions > 0 ? code_->rates.tape.body.size() : 0);
  return of_step + of_entry * static_cast<double>(entries) + of_instruction * static_cast<double>(instructions) +
         of_switch * static_cast<double>(kernel.switches.size() + (kernel.pulses.outputs.empty() ? 0 : 1));
}

double Predictor::negligible_size(std::span<const double> start) const {
  constexpr double negligible_share = 1e-3;
  double least = least_measured_;
  for (const double amount : start) least = amount != 0 ? std::min(least, std::abs(amount)) : least;
  return std::isfinite(least) ? negligible_share * least : 0;
}

Prediction Predictor::predict(std::span<const double> unknowns, std::span<const double> units,
                              const Stage& stage) const {
  Prediction prediction;
  for (std::size_t e = 0; e < setups.size() && prediction.problem.empty(); ++e)
    predict(e, problem.experiments[e].measurements, unknowns, units, stage, prediction);
  return prediction;
}

void Predictor::predict(std::size_t experiment, std::span<const Measurement> wanted, std::span<const double> unknowns,
                        std::span<const double> units, const Stage& stage, Prediction& prediction) const {
  // Slopes only steer the search and scale the bands, and what the state's steps give them is nearly always enough.
  constexpr double looseness = 100;
  const Setup& setup = setups[experiment];
  const Condition& condition = problem.experiments[experiment].condition;
  std::optional<Sensitivities> followed;
  if (!units.empty() && !setup.dynamic.empty()) followed.emplace(*code_, setup.dynamic.size(), looseness);
  Sensitivities* const sensitivities = followed ? &*followed : nullptr;
  const auto run_from = [&](const Inputs::Point& inputs, std::span<const Measurement> taken, const std::string& name) {
    if (followed) inputs.seed(*followed, setup.dynamic);
    Recorder recorder(*this, setup, inputs, sensitivities, taken, stage, prediction);
    const RunSettings settings{
        recorder.end(), {stage.tolerance, absolute_tolerance_, negligible_size(inputs.start)}, {}, stepping_};
    RunResult result{.problem = "a starting amount is negative or undefined"};
    bool can_start = true;
    for (std::size_t i = 0; i < kernel.size(); ++i)
      can_start = can_start && std::isfinite(inputs.start[i]) && (inputs.start[i] >= 0 || !kernel.non_negative[i]);
    if (can_start) result = run(kernel, inputs.parameters, inputs.start, settings, recorder, sensitivities);
    if (result.problem.empty()) recorder.finish(result);
    if (result.problem.empty() && recorder.awaits_steady_state()) result.problem = "the run reaches no steady state";
    if (result.problem.empty() && recorder.is_too_long())
      result.problem = fmt::format("the run takes more than {} steps", stage.most_steps);
    if (!result.problem.empty())
      prediction.problem = (name.empty() ? "" : fmt::format("under the condition '{}', ", name)) + result.problem;
    return std::move(result.state);
  };

  Inputs::Point inputs = setup.during.at(unknowns, units);
  if (const auto& before = problem.experiments[experiment].before; before && setup.before) {
    const std::vector<double> steady = run_from(setup.before->at(unknowns, units), {}, before->name);
    if (!prediction.problem.empty()) return;
    for (std::size_t i = 0; i < steady.size(); ++i) {
      if (std::ranges::count(condition.changes, kernel.model().species[i].symbol, &ValueChange::target) > 0) continue;
      inputs.start[i] = steady[i];
      for (std::size_t k = 0; followed && k < setup.dynamic.size(); ++k)
        inputs.changes[setup.dynamic[k]][inputs.parameters.size() + i] = followed->of_state(k)[i];
    }
  }
  const std::size_t rows = prediction.values.size() + wanted.size();
  wanted = {wanted.begin(),
            std::ranges::partition_point(wanted, [&](const Measurement& each) { return stage.counts(each); })};
  if (!wanted.empty()) run_from(inputs, wanted, condition.name);
  for (auto* list : {&prediction.values, &prediction.spreads}) list->resize(rows);
  for (auto* list : {&prediction.slopes, &prediction.spread_slopes}) list->resize(rows * units.size());
  // Setting a run up costs as much as some steps.
  constexpr double work_of_setting_up = 3e4, work_of_a_slope = 20;
  prediction.work += work_of_setting_up + work_of_a_slope * static_cast<double>(wanted.size() * (1 + units.size()));
}

}  // namespace rxn
