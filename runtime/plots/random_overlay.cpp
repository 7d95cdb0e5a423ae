#include "runtime/plots/random_overlay.hpp"

#include <fmt/format.h>

#include "lang/syntax/unicode.hpp"

namespace rxn {

RandomOverlay::RandomOverlay(const Kernel& kernel, const Values& values, const RandomRuns& wanted,
                             const std::vector<Expr>& columns, double end, const Progress& progress)
    : settings(wanted), grid{end, 801} {
  const JumpProcess process(kernel, values);
  const EnsembleSettings all{wanted.seed, wanted.runs, grid, columns, wanted.threads, progress};
  constexpr std::size_t most_shown = 4;
  const auto single = choose_method(process, 1);
  for (std::size_t number = 0; number < std::min(wanted.runs, most_shown) && ensemble.problem.empty(); ++number) {
    Trajectory& run = runs.emplace_back(Trajectory{{}, std::vector<std::vector<double>>(columns.size())});
    ensemble.problem = run_once(*single, all, number, [&](double time, std::span<const double> row) {
      run.times.push_back(time);
      for (std::size_t c = 0; c < row.size(); ++c) run.columns[c].push_back(row[c]);
    });
  }
  if (wanted.runs > 1 && ensemble.problem.empty()) ensemble = run_ensemble(*choose_method(process, wanted.runs), all);
  // The moments of runs that explode would only flood the picture.
  if (!ensemble.problem.empty()) ensemble.rows.clear();
  if (wanted.problem != nullptr && !ensemble.problem.empty()) *wanted.problem = ensemble.problem;
}

Polyline RandomOverlay::band_edge(std::size_t column, double deviations) const {
  Polyline edge;
  for (std::size_t row = 0; row < ensemble.rows.size(); ++row) {
    const Moments& moments = ensemble.rows[row][column];
    edge.push_back({grid[row], std::max(moments.mean + deviations * moments.deviation(), std::min(moments.mean, 0.0))});
  }
  return edge;
}

std::string RandomOverlay::note(std::string_view band) const {
  std::string text = fmt::format("The bold curves solve the equations, and the thin {} from seed {}.",
                                 runs.size() == 1 ? "one is a random run" : "ones are random runs", settings.seed);
  if (!ensemble.rows.empty())
    text += fmt::format(" {} the mean of {} runs, give or take one standard deviation.", band, settings.runs);
  return ensemble.problem.empty() ? text : text + " Stopped early: " + printable(ensemble.problem) + ".";
}

}  // namespace rxn
