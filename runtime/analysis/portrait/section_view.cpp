#include "runtime/analysis/portrait/section_view.hpp"

#include "runtime/analysis/portrait/space_view.hpp"

namespace rxn {
namespace {

constexpr double section_tolerance = 1e-8;

struct PilotRun final : Recorder {
  using Recorder::Recorder;
  bool on_step(const Step& step) override { return Recorder::on_step(step) && --steps_left > 0; }
  int steps_left = 8000;
};

struct PassCounter final : Observer {
  PassCounter(const PoincareSection& section, std::size_t species, double steps)
      : watch(section, species), steps_left(steps) {}

  bool on_step(const Step& step) override {
    constexpr std::size_t most_passes = 3000;
    watch.on_step(step, [&](double time, std::span<const double> state) {
      times.push_back(time);
      states.emplace_back(state.begin(), state.end());
    });
    return --steps_left > 0 && times.size() < most_passes;
  }

  SectionWatch watch;
  double steps_left;
  std::vector<double> times;
  Matrix<double> states;
};

/// The mean over the later half of the run, and how unevenly the column rises through it.
std::pair<double, double> mean_and_unevenness(const Trajectory& course, std::size_t column) {
  const std::vector<double>& values = course.columns[column];
  const std::size_t from = values.size() / 2;
  double mean = 0;
  for (std::size_t k = from + 1; k < values.size(); ++k)
    mean += (values[k] + values[k - 1]) / 2 * (course.times[k] - course.times[k - 1]) /
            (course.times.back() - course.times[from]);
  std::vector<double> rises;
  for (std::size_t k = from + 1; k < values.size(); ++k) {
    if (values[k - 1] < mean && values[k] >= mean) rises.push_back(course.times[k]);
  }
  constexpr double noise = 1e-6;
  if (rises.size() < 3 || course.range(column, from).width() < noise * course.range(column).magnitude())
    return {mean, Interval::infinity};
  const auto turns = static_cast<double>(rises.size() - 1);
  const double usual = (rises.back() - rises.front()) / turns;
  double unevenness = 0;
  for (std::size_t k = 1; k < rises.size(); ++k)
    unevenness += std::abs(rises[k] - rises[k - 1] - usual) / usual / turns;
  return {mean, unevenness};
}

PoincareSection steadiest_section(const Kernel& kernel, const Study& study, const RunSettings& settings,
                                  const std::vector<std::size_t>& axes) {
  std::vector<std::size_t> candidates = leading_species(study, axes, axes.size() + 3);
  candidates.erase(candidates.begin(), candidates.begin() + std::ssize(axes));
  if (candidates.empty()) candidates = axes;
  std::vector<Expr> columns;
  for (const std::size_t species : candidates) columns.push_back(study.model().species[species].symbol);
  PilotRun pilot(kernel, columns, Interval::infinity);
  run(kernel, study.values.parameters, study.values.start, settings, pilot);
  std::tuple<double, std::size_t, double> best{Interval::infinity, candidates[0], 0};
  for (std::size_t k = 0; k < candidates.size() && pilot.trajectory.times.size() > 2; ++k) {
    const auto [mean, unevenness] = mean_and_unevenness(pilot.trajectory, k);
    // A round level is easier to tell, and to give again.
    const double swing = pilot.trajectory.range(k, pilot.trajectory.times.size() / 2).width();
    const double unit = std::pow(10.0, std::floor(std::log10(std::min(swing / 20, std::abs(mean) + swing / 1000))));
    if (unevenness < std::get<0>(best)) best = {unevenness, candidates[k], unit * std::round(mean / unit)};
  }
  if (std::isinf(std::get<0>(best))) throw InputError("the run does not keep swinging, so it has no Poincaré section");
  return {std::get<1>(best), std::get<2>(best)};
}

}  // namespace

SectionView view_section(const Kernel& kernel, const Study& study, const StudySettings& settings,
                         const PictureRequest& request) {
  if (study.model().species.empty()) throw InputError("the model has no species");
  // The run's own end shows only a few turns.
  constexpr double much_longer = 1000, usual_work = 2e6;
  RunSettings long_run = settings.run_to(request.section_end.value_or(much_longer * study.run.end.time));
  if (!long_run.tolerances.relative) long_run.tolerances.relative = section_tolerance;
  SectionView view{study.derivation.model,
                   request.section.value_or(PoincareSection{.period = study.cycles.forcing_period}), request.axes};
  if (!request.section && view.section.period == 0)
    view.section = steadiest_section(kernel, study, long_run, request.axes);
  const auto turn_of = [&](std::size_t species) {
    const auto angle = std::ranges::find(study.equilibria.angles, species, &Angle::species);
    return angle == study.equilibria.angles.end() ? 0 : angle->turn;
  };
  view.section.turn = turn_of(view.section.species);
  for (const std::size_t species : request.axes.empty() ? leading_species(study, {}, 3) : std::vector<std::size_t>()) {
    const bool is_telling =
        (view.section.period > 0 || species != view.section.species) && !study.derivation.sinks[species];
    if (is_telling && view.axes.size() < 2) view.axes.push_back(species);
  }
  if (view.axes.empty()) throw InputError("a Poincaré section needs a second species");
  PassCounter counter(view.section, kernel.size(),
                      settings.effort.factor * usual_work / static_cast<double>(4 + kernel.size()));
  view.result = run(kernel, study.values.parameters, study.values.start, long_run, counter);
  // A picture does not need the relative accuracy of a value that passes through zero.
  view.result.relaxed.reset();
  constexpr std::size_t fewest_passes = 3, transient_part = 8;
  if (counter.times.size() < fewest_passes) throw InputError("the run passes the section fewer than three times");
  const std::size_t first = counter.times.size() / transient_part;
  view.times = {counter.times[first], counter.times.back()};
  for (const std::size_t species : view.axes) {
    std::vector<double>& column = view.passes.emplace_back();
    for (const std::vector<double>& state : std::span(counter.states).subspan(first))
      column.push_back(turn_of(species) > 0 ? std::remainder(state[species], turn_of(species)) : state[species]);
  }
  view.is_logarithmic = request.is_logarithmic(study.model(), study.run);
  return view;
}

}  // namespace rxn
