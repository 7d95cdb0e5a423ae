#include "runtime/analysis/portrait/basins.hpp"

#include "runtime/analysis/cycles/section.hpp"
#include "runtime/numerics/geometry/raster.hpp"

namespace rxn {
namespace {

/// Finer than the grid shows.
constexpr double basin_tolerance = 1e-5;

/// A stable cycle, by where it passes a section.
struct CycleGate {
  PoincareSection section;
  std::vector<double> point;
  /// Nothing within this distance of the point belongs to another cycle's basin.
  double reach;
};

class BasinFinder {
 public:
  BasinFinder(const PhaseSpace& space, const std::vector<Cycle>& cycles) : space_(space) {
    for (const Cycle& cycle : cycles) {
      if (cycle.stability() == Stability::stable) gates_.push_back(gate_of(cycle, cycles));
    }
    for (const RestPoint& rest : space.equilibria) reaches_.push_back(rest.attracts(1) ? reach_of(rest, cycles) : 0);
  }

  /// The equilibria are numbered first, and then the stable cycles.
  [[nodiscard]] int end_of_run(std::span<const double> start) const {
    constexpr int most_steps = 4000;
    constexpr double far = 1e6;
    std::vector<SectionWatch> watches;
    for (const CycleGate& gate : gates_) watches.emplace_back(gate.section, space_.model.sinks.size());
    int label = Raster::none;
    int steps = 0;
    space_.follow(start, 1, space_.horizon, basin_tolerance, [&](const Step& step, std::span<const double> at) {
      for (std::size_t k = 0; k < reaches_.size(); ++k) {
        if (space_.distance(at, space_.equilibria[k].point) < reaches_[k]) label = static_cast<int>(k);
      }
      for (std::size_t k = 0; k < gates_.size(); ++k) {
        watches[k].on_step(step, [&](double /*time*/, std::span<const double> state) {
          if (space_.distance(space_.model.point_of(state), gates_[k].point) < gates_[k].reach)
            label = static_cast<int>(space_.equilibria.size() + k);
        });
      }
      return label == Raster::none && ++steps < most_steps && space_.distance(at, start) < far;
    });
    return label;
  }

 private:
  /// A small share of the way to the nearest thing that could bound its basin.
  [[nodiscard]] double reach_of(const RestPoint& rest, const std::vector<Cycle>& cycles) const {
    constexpr double share = 0.03;
    double nearest = 1;
    for (const RestPoint& other : space_.equilibria)
      nearest = &other == &rest ? nearest : std::min(nearest, space_.distance(other.point, rest.point));
    for (const Cycle& cycle : cycles) {
      for (const double time : cycle.course.times)
        nearest = std::min(nearest, space_.distance(space_.model.point_of(point_at(cycle.course, time)), rest.point));
    }
    return share * nearest;
  }

  [[nodiscard]] CycleGate gate_of(const Cycle& cycle, const std::vector<Cycle>& all) const {
    const ReducedModel& model = space_.model;
    const auto swing = [&](std::size_t k) { return cycle.ranges[model.independent[k]].width() / space_.sizes[k]; };
    const std::size_t k = (model.turns[0] > 0 && swing(1) > 1e-6) ? 1 : 0;
    const std::size_t species = model.independent[k];
    const double turn = model.turns[k];
    constexpr double share_of_swing = 0.1, share_of_gap = 0.4;
    CycleGate gate{{species, turn > 0 ? 0 : cycle.ranges[species].middle(), turn},
                   model.point_of(point_at(cycle.course, 0)),
                   share_of_swing * std::max(swing(1 - k), turn > 0 ? 1.0 : 0.0)};
    SectionWatch watch(gate.section, model.sinks.size());
    space_.follow(std::vector(gate.point), 1, 1.5 * cycle.period, basin_tolerance / 100,
                  [&](const Step& step, std::span<const double> /*at*/) {
                    watch.on_step(step, [&](double /*time*/, std::span<const double> state) {
                      gate.point = model.point_of(state);
                    });
                    return true;
                  });
    const auto keep_from = [&](std::span<const double> point) {
      gate.reach = std::min(gate.reach, share_of_gap * space_.distance(point, gate.point));
    };
    for (const Cycle& other : all) {
      for (const double time : &other == &cycle ? std::vector<double>() : other.course.times)
        keep_from(model.point_of(point_at(other.course, time)));
    }
    // A saddle's separatrix may run close beside the cycle.
    for (const RestPoint& rest : space_.equilibria) {
      const bool is_inner =
          rest.growing() == 1 && std::ranges::count(rest.point, 0) < 1 + std::ranges::count(model.keeps_sign, false);
      for (const double time : is_inner ? cycle.course.times : std::vector<double>())
        gate.reach = std::min(
            gate.reach,
            std::max(100 * basin_tolerance,
                     share_of_swing * space_.distance(rest.point, model.point_of(point_at(cycle.course, time)))));
    }
    return gate;
  }

  const PhaseSpace& space_;
  std::vector<CycleGate> gates_;
  /// For each equilibrium, the distance within which a run is taken to end there.
  std::vector<double> reaches_;
};

}  // namespace

std::optional<std::vector<Basin>> find_basins(const Plane& plane, const Frame& frame, const Effort& effort) {
  const Study& study = plane.study;
  std::vector<Basin> basins;
  // A point of each attractor, as shares of the frame.
  Polyline marks;
  const auto mark = [&](Point at) { marks.push_back({frame.x.share(at.x), frame.y.share(at.y)}); };
  for (const Equilibrium& point : study.equilibria.points) {
    basins.push_back({{}, plane.position(point.state), {}});
    if (point.verdict.stability == Stability::stable) mark(basins.back().at);
  }
  for (const Cycle& cycle : study.cycles.found) {
    if (cycle.stability() != Stability::stable) continue;
    const std::vector<double>& across = cycle.course.columns[plane.axes[0]];
    const auto rightmost = std::ranges::max_element(across) - across.begin();
    basins.push_back({{}, {across[rightmost], cycle.course.columns[plane.axes[1]][rightmost]}, cycle.period});
    mark(basins.back().at);
  }
  if (marks.size() < 2 || study.independent.size() != 2 || !study.model().events.empty()) return std::vector<Basin>();
  const ReducedModel model(study.model(), study.values, {}, effort);
  if (model.size() != 2) return std::vector<Basin>();
  Budget budget(5 * effort.cycle_units());
  const PhaseSpace space(model, {}, states_of(study.equilibria), budget);
  const auto in_units = [&](Point share) { return Point{frame.x.value_at(share.x), frame.y.value_at(share.y)}; };
  return attempt_exact([&] {
    constexpr int side = 129, stride = 8;
    const BasinFinder finder(space, study.cycles.found);
    const Raster raster = Raster::refined(side, stride, marks, [&](Point share) {
      const Point at = in_units(share);
      return plane.allows(at) ? finder.end_of_run(model.point_of(plane.state_at(at))) : Raster::none;
    });
    for (std::size_t k = 0; k < basins.size(); ++k)
      std::ranges::transform(raster.outline(static_cast<int>(k)), std::back_inserter(basins[k].outline), in_units);
    std::erase_if(basins, [](const Basin& basin) { return basin.outline.empty(); });
    return basins;
  });
}

}  // namespace rxn
