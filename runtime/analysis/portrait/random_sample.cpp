#include "runtime/analysis/portrait/random_sample.hpp"

#include "lang/exchange/realisation.hpp"
#include "runtime/numerics/geometry/polyline.hpp"
#include "runtime/numerics/stochastic/ensemble.hpp"
#include "runtime/numerics/stochastic/system_size.hpp"

namespace rxn {
namespace {

constexpr std::size_t random_rows = 801;
/// Every value is held until the quantiles are taken: 128 MB.
constexpr std::size_t most_held_values = 16'000'000;

Interval band_of(std::span<const double> cells, std::size_t column, std::size_t columns) {
  std::vector<double> values;
  for (std::size_t i = column; i < cells.size(); i += columns) {
    if (!std::isnan(cells[i])) values.push_back(cells[i]);
  }
  if (values.empty()) return NAN;
  std::ranges::sort(values);
  const auto outside = static_cast<std::size_t>(outside_band * static_cast<double>(values.size()));
  return {values[outside], values[values.size() - 1 - outside]};
}

void add_spread(RandomSample& sample, const EnsembleCells& cells, std::size_t columns) {
  sample.problem = cells.problem;
  for (const std::vector<double>& row : cells.rows) {
    std::vector<Interval>& bands = sample.bands.emplace_back();
    for (std::size_t c = 0; c < columns; ++c) bands.push_back(band_of(row, c, columns));
    if (columns != 2) continue;
    Polyline central;
    for (std::size_t i = 0; i < row.size(); i += 2) {
      if (bands[0].contains(row[i]) && bands[1].contains(row[i + 1])) central.push_back({row[i], row[i + 1]});
    }
    sample.hulls.push_back(convex_hull(std::move(central)));
  }
}

void add_runs(RandomSample& sample, const JumpProcess& process, const std::vector<Expr>& columns,
              const Progress& progress) {
  constexpr std::size_t most_shown = 4;
  const RandomRuns& wanted = sample.settings;
  const EnsembleSettings all{wanted.seed, wanted.runs, sample.grid, columns, wanted.threads, progress};
  const auto single = choose_method(process, 1);
  for (std::size_t number = 0; number < std::min(wanted.runs, most_shown) && sample.problem.empty(); ++number) {
    Trajectory& run = sample.runs.emplace_back(Trajectory{{}, std::vector<std::vector<double>>(columns.size())});
    sample.problem = run_once(*single, all, number, [&](double time, std::span<const double> row) {
      run.times.push_back(time);
      for (std::size_t c = 0; c < row.size(); ++c) run.columns[c].push_back(row[c]);
    });
  }
  if (wanted.runs > 1 && sample.problem.empty())
    add_spread(sample, collect_ensemble(*choose_method(process, wanted.runs), all), columns.size());
}

Model proposed_reactions(const Model& model, const Values& values) {
  try {
    return as_reactions(model, &values);
  } catch (const InputError& error) {
    throw InputError(
        Diagnostic{{}, "a random run needs reactions, and none of mass action have these equations", error.what()});
  }
}

}  // namespace

RandomSample sample_at_random(const Kernel& kernel, const Values& values, const RandomRuns& wanted,
                              const std::vector<Expr>& columns, double end, const Progress& progress) {
  RandomSample sample{wanted, {end, random_rows}};
  sample.settings.runs = std::min(wanted.runs, most_held_values / random_rows / columns.size());
  const Model& model = kernel.model();
  const auto is_equation = [](const Reaction& each) {
    return each.law == Reaction::Law::equation && !each.flux.is_zero();
  };
  sample.has_proposed_reactions = wanted.may_propose_reactions && std::ranges::any_of(model.reactions, is_equation);
  if (CountedModel::is_needed(model, wanted.system_size) || sample.has_proposed_reactions) {
    const CountedModel counted(sample.has_proposed_reactions ? proposed_reactions(model, values) : model, values,
                               sample.has_proposed_reactions ? wanted.system_size.value_or(1) : wanted.system_size);
    add_runs(sample, JumpProcess(counted.kernel, counted.values), counted.from_counts(columns), progress);
  } else {
    add_runs(sample, JumpProcess(kernel, values), columns, progress);
  }
  return sample;
}

double usual_system_size(const Kernel& kernel, std::span<const double> start, const Trajectory& run) {
  if (std::ranges::all_of(start, [](double amount) { return amount == std::round(amount); })) return 1;
  double peak = 0;
  for (std::size_t i = 0; i < run.columns.size(); ++i) {
    if (!kernel.source().sinks()[i]) peak = std::max(peak, run.range(i).high);
  }
  constexpr double smallest_peak = 1e-13;
  return std::max(1.0, std::pow(10.0, 2 - std::floor(std::log10(peak > smallest_peak ? peak : 1))));
}

}  // namespace rxn
