#include "runtime/analysis/portrait/time_course.hpp"

#include "runtime/numerics/geometry/polyline.hpp"

namespace rxn {
namespace {

std::vector<Column> species_columns(const Kernel& kernel, const RunResult& result) {
  const std::vector<std::size_t> driving = driving_species(kernel);
  std::vector<Column> columns;
  for (const Quantity& species : kernel.model().species) {
    columns.push_back({species.symbol, species.name(), !std::ranges::binary_search(driving, species.symbol.index())});
  }
  if (columns.empty() || columns.size() > most_curves) {
    // The formulas of a large model are what its author wants to see.
    std::vector<Column> formulas;
    for (const Quantity& formula : kernel.model().formulas) {
      if (!formula.names_reaction) formulas.push_back({formula.value.value_or(0), formula.name()});
    }
    constexpr std::size_t many_species = 50;
    const bool prefers_formulas = columns.empty() || (columns.size() > many_species && !formulas.empty());
    if (prefers_formulas) columns = std::move(formulas);
  }
  constexpr std::size_t most_candidates = 200;
  if (columns.size() > most_candidates) {
    std::ranges::stable_sort(columns, std::greater(), [&](const Column& c) {
      return c.value.is(Role::species) ? std::abs(result.state[c.value.index()]) : 0;
    });
    columns.resize(most_candidates);
  }
  return columns;
}

std::vector<Expr> expressions_of(const std::vector<TimeCourse::Curve>& curves) {
  std::vector<Expr> expressions;
  for (const TimeCourse::Curve& curve : curves) expressions.push_back(curve.column.value);
  return expressions;
}

BrokenCurve against_time(const Trajectory& course, std::size_t column) {
  return {course.times, paired(course.times, course.columns[column])};
}

/// Near a blow-up the last few values would flatten all before them.
Interval framed_range(const Trajectory& course, std::size_t column, const RunResult& result, bool is_logarithmic) {
  constexpr double framed_share = 0.98;
  const bool soars = result.status == RunStatus::blow_up && !is_logarithmic;
  return course.range(column, 0, soars ? course.index_at(framed_share * result.time) + 1 : SIZE_MAX);
}

/// Makes room for another run, short of flattening the model's own.
void make_room(TimeCourse::Curve& curve, const Trajectory& course, std::size_t column) {
  constexpr double most_growth = 10;
  const Interval range = course.range(column);
  const double start = course.times.empty() ? 0 : course.columns[column].front();
  const double own = std::max(curve.range.magnitude(), std::abs(start));
  curve.extent = hull(curve.extent, own == 0 || range.magnitude() <= most_growth * own ? range : Interval(start));
}

void add_pinned_runs(TimeCourse::Curve& curve, const Pinned& before, const Layers& layers) {
  if (!curve.column.value.is(Role::species)) return;
  const auto index = before.index_of(curve.column.value.name());
  if (!index) return;
  for (const Orbit& orbit : before.orbits) {
    if (!layers.shows(orbit)) continue;
    curve.before.push_back(against_time(orbit.trajectory, *index));
    make_room(curve, orbit.trajectory, *index);
  }
}

}  // namespace

TimeCourse time_course(const Kernel& kernel, const Values& values, const RunSummary& run, const StudySettings& settings,
                       const PictureRequest& request) {
  const bool is_logarithmic = request.is_logarithmic(kernel.model(), run);
  TimeCourse course{kernel.source(), run.result, run.end.time, is_logarithmic, is_logarithmic && !request.logarithmic};
  std::vector<TimeCourse::Curve>& curves = course.curves;
  for (const Column& column : request.columns.empty() ? species_columns(kernel, run.result) : request.columns)
    curves.push_back({column, 0, 0});
  course.data = request.data;
  for (std::size_t i = 0; request.data && request.columns.empty() && i < request.data->series.size(); ++i) {
    const DataSet::Series& series = request.data->series[i];
    if (std::ranges::count(expressions_of(curves), series.value) == 0)
      curves.push_back({{series.value, series.name}, 0, 0});
  }
  if (curves.empty()) throw InputError("the model has no species or formulas to draw");
  const auto orbits = request.orbits_of(kernel, values, run, settings);
  const auto follow = [&](const Orbit& orbit) {
    return columns_along(orbit, expressions_of(curves), kernel, values, settings.run_to(run.end.time));
  };
  const Trajectory own = follow(orbits->front());
  for (std::size_t c = 0; c < curves.size(); ++c) {
    TimeCourse::Curve& curve = curves[c];
    curve.range = curve.extent = framed_range(own, c, run.result, is_logarithmic);
    if (request.layers.runs) curve.own = against_time(own, c);
    const Expr& value = curve.column.value;
    curve.measured = request.measured(value);
    for (const Point point : curve.measured) curve.extent = hull(curve.extent, point.y);
    if (const auto& given = value.is(Role::species) ? kernel.model().quantity(value).range : std::nullopt)
      curve.given_range = Interval(values.at_start(given->least), values.at_start(given->greatest));
  }
  course.is_cut_short = curves.size() > most_curves;
  if (course.is_cut_short) {
    std::ranges::stable_sort(curves, std::greater(), [](const TimeCourse::Curve& curve) {
      return std::pair(!curve.measured.empty(), curve.range.width());
    });
    curves.erase(curves.begin() + most_curves, curves.end());
  }
  for (const Orbit& orbit : std::span(*orbits).subspan(1)) {
    const Trajectory other = follow(orbit);
    for (std::size_t c = 0; c < curves.size(); ++c) {
      if (request.layers.shows(orbit)) curves[c].others.push_back(against_time(other, c));
      make_room(curves[c], other, c);
    }
  }
  for (TimeCourse::Curve& curve : curves) {
    if (request.before) add_pinned_runs(curve, *request.before, request.layers);
  }
  if (request.random)
    course.random =
        sample_at_random(kernel, values, *request.random, expressions_of(curves), run.end.time, settings.progress);
  return course;
}

}  // namespace rxn
