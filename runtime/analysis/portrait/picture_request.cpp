#include "runtime/analysis/portrait/picture_request.hpp"

namespace rxn {

std::optional<std::size_t> Pinned::index_of(const std::string& species) const {
  const Quantity* found = study.model().find(species);
  if (found == nullptr || !found->symbol.is(Role::species) ||
      found->symbol.index() >= study.run.trajectory.columns.size())
    return std::nullopt;
  return found->symbol.index();
}

std::vector<const Cycle*> cycles_to_draw(const Study& study, std::span<const std::size_t> axes) {
  std::vector<const Cycle*> drawn;
  const auto is_on_cycles = [&](std::size_t species) {
    return std::ranges::binary_search(study.cycles.species, species);
  };
  const bool is_tangled = study.cycles.search.has_tangle;
  for (const Cycle& cycle : study.cycles.found) {
    if (std::ranges::all_of(axes, is_on_cycles) && (cycle.stability() == Stability::stable || !is_tangled))
      drawn.push_back(&cycle);
  }
  return drawn;
}

Polyline PictureRequest::measured(const Expr& value) const {
  Polyline points;
  for (const DataSet::Series& series : data ? std::span(data->series) : std::span<const DataSet::Series>()) {
    if (series.value != value) continue;
    for (const DataSet::Point& point : series.points) points.push_back({point.time, point.value});
  }
  return points;
}

bool PictureRequest::is_logarithmic(const Model& model, const RunSummary& run) const {
  if (logarithmic) return *logarithmic;
  const auto is_positive = [](const std::optional<Interval>& range) { return !range || range->low > 0; };
  // Random runs reach zero, and an expression may be negative.
  return !random && columns.empty() && is_positive(x_range) && is_positive(y_range) && has_spikes(model, run);
}

std::shared_ptr<const std::vector<Orbit>> PictureRequest::orbits_of(const Kernel& kernel, const Values& values,
                                                                    const RunSummary& run,
                                                                    const StudySettings& settings) const {
  if (orbits) return orbits;
  return std::make_shared<const std::vector<Orbit>>(
      run_orbits(kernel, values, run, settings, written_orbits(kernel.model(), values)));
}

}  // namespace rxn
