#include "runtime/analysis/parameter_map/parameter_map.hpp"

#include "lang/model/features.hpp"
#include "lang/support/decimal.hpp"
#include "runtime/analysis/bifurcation/sampler.hpp"
#include "runtime/analysis/cycles/cycle_search.hpp"
#include "runtime/analysis/parameter_map/curve_tracer.hpp"
#include "runtime/analysis/parameter_map/regions.hpp"

namespace rxn {
namespace {

/// With few digits, which keeps the exact work short.
double short_value(double value, Interval range) {
  constexpr double spare_digits = 5;
  return rounded_to_digits(
      value, static_cast<int>(std::min(17.0, spare_digits + std::ceil(std::log10(range.magnitude() / range.width())))));
}

class Mapper {
 public:
  Mapper(const Model& model, const Values& values, ParameterMap& map, const Effort& effort)
      : model_(model),
        map_(map),
        effort_(effort),
        first_problem_(model, values, map.parameters[0], effort),
        reduced_(model, values, map.parameters, effort),
        units_left_(15 * effort.cycle_units()) {
    map.species = first_problem_.coordinates.active;
  }

  /// The outermost lines lie next to the edges, so every curve that leaves the plane is met.
  std::vector<CurveSeed> seeds(const Progress& progress) {
    const int lines = 2 + static_cast<int>(5 * std::sqrt(effort_.factor));
    std::vector<CurveSeed> found;
    for (int line = 0; line < 2 * lines; ++line) {
      if (progress) progress(0.4 * line / (2 * lines));
      const std::size_t varied = line % 2;
      const Interval across = map_.ranges[1 - varied];
      // From the middle outwards, as the edges are the likeliest to be degenerate.
      const int place = (line / 2 + lines / 2) % lines;
      const double value =
          short_value(std::lerp(across.low, across.high, 0.0017 + 0.9961 * place / (lines - 1)), across);
      const Model slice = with_value(model_, map_.parameters[1 - varied], value);
      const Bifurcation diagram =
          follow_equilibria(slice, work_out_values(slice), map_.parameters[varied], map_.ranges[varied], effort_);
      ++map_.slices;
      for (const SpecialPoint& point : diagram.points) {
        if (point.is_crossing())
          found.push_back({point.kind, varied == 0 ? Point{point.value, value} : Point{value, point.value},
                           reduced_.point_of(point.state), varied});
      }
      for (const auto& branch : diagram.branches) hints_.push_back(branch[branch.size() / 2].state);
    }
    return found;
  }

  std::optional<ParameterMap::Inhabitants> survey(Point values) {
    if (units_left_ < 0) {
      map_.is_over_budget = true;
      return std::nullopt;
    }
    values = {short_value(values.x, map_.ranges[0]), short_value(values.y, map_.ranges[1])};
    const Model here = with_value(with_value(model_, map_.parameters[0], values.x), map_.parameters[1], values.y);
    const OneParameter problem(here, work_out_values(here), map_.parameters[0], effort_);
    const Census census = take_census(problem, values.x, hints_, {effort_.factor / 4});
    ParameterMap::Inhabitants found{census.counts()};
    Matrix<double> states;
    for (const Census::Member& member : census.members) {
      states.push_back(member.state);
      if (member.stability != Stability::stable) continue;
      std::ranges::copy_if(map_.species, std::back_inserter(found.absences.emplace_back()),
                           [&](std::size_t i) { return member.state[i] == 0 && model_.species[i].is_amount; });
    }
    std::ranges::sort(found.absences);
    constexpr std::size_t most_hints = 24;
    hints_.insert(hints_.begin(), states.begin(), states.end());
    hints_.resize(std::min(hints_.size(), most_hints));
    // The exact work is not counted, but it grows about so.
    units_left_ -= 1e4 * std::pow(static_cast<double>(reduced_.size()), 2);
    if (reduced_.size() < 2) return found;
    Budget budget(effort_.cycle_units() / 4);
    units_left_ -= budget.left();
    const CycleSearch search = search_for_cycles(PhaseSpace(reduced_, {values.x, values.y}, states, budget),
                                                 {.follows_spirals = false, .steps_per_run = 3000});
    units_left_ += budget.left();
    found.stable_cycles =
        static_cast<std::size_t>(std::ranges::count(search.cycles, Stability::stable, &Cycle::stability));
    // A search that was cut short cannot say that nothing is there.
    if ((search.is_over_budget || search.has_cut_runs) && found.stable_cycles == 0 && found.absences.empty())
      return std::nullopt;
    found.is_irregular = reduced_.size() > 2 && found.stable_cycles == 0 && found.absences.empty() && search.has_tangle;
    return found;
  }

  [[nodiscard]] const ReducedModel& reduced() const { return reduced_; }

 private:
  static Model with_value(Model model, const Expr& parameter, double value) {
    model.set_value({parameter, Expr::from_double(value), model.quantity(parameter).definition});
    return model;
  }

  const Model& model_;
  ParameterMap& map_;
  const Effort& effort_;
  /// Making it refuses a model whose equilibria cannot be followed.
  OneParameter first_problem_;
  ReducedModel reduced_;
  double units_left_;
  Matrix<double> hints_;
};

}  // namespace

ParameterMap map_parameters(const Model& model, const Values& values, const std::array<Expr, 2>& parameters,
                            const std::array<Interval, 2>& ranges, const Effort& effort, const Progress& progress) {
  ParameterMap map{parameters, ranges};
  refuse_features(model, "a map of two parameters", {Feature::delayed_rates, Feature::implicit_parts});
  Mapper mapper(model, values, map, effort);
  trace_curves(mapper.reduced(), mapper.seeds(progress), effort, map);
  const auto survey = [&](Point at) -> std::optional<ParameterMap::Inhabitants> {
    try {
      return mapper.survey(at);
    } catch (const InputError&) {
      // The model has no meaning there, as where a starting amount would be negative.
      return std::nullopt;
    }
  };
  add_regions(map, survey, static_cast<std::size_t>(400 * effort.factor) + 20, progress);
  return map;
}

}  // namespace rxn
