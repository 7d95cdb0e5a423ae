#include "lang/symbolic/print.hpp"
#include "runtime/analysis/parameter_map/region_names.hpp"
#include "runtime/output/report/json.hpp"
#include "runtime/output/report/json_parts.hpp"

namespace rxn {
namespace {

using namespace json_parts;

constexpr std::array point_kinds{"fold", "hopf", "branch", "zero_amount", "infinity", "corner"};
constexpr std::array criticalities{"undecided", "supercritical", "subcritical"};

Json cycle_sample(const Model& model, const Bifurcation& diagram, const CycleSample& sample) {
  Json entry{{"value", sample.value}};
  entry.update(cycle_extent(model, diagram.species, sample));
  return entry;
}

void add_cycles(Json& json, const Model& model, const Bifurcation& diagram) {
  const CycleDiagram& cycles = diagram.cycles;
  json["cycles"] = json["cycle_branches"] = json["cycle_points"] = json["cycle_branch_ends"] = Json::array();
  for (const auto arc : cycles.arcs(Stability::stable)) {
    for (std::size_t k = 0; k < arc.size(); ++k)
      json["cycles"].push_back(
          cycle_sample(model, diagram, arc[arc.front().value < arc.back().value ? k : arc.size() - 1 - k]));
  }
  for (const CycleBranch& branch : cycles.branches) {
    Json& list = json["cycle_branches"].emplace_back(Json::array());
    for (const CycleSample& sample : branch) {
      Json& entry = list.emplace_back(cycle_sample(model, diagram, sample));
      const bool is_special = sample.event <= CycleEvent::branch || sample.event == CycleEvent::hopf;
      entry["stability"] = name_of(is_special ? Stability::undecided : sample.onward);
      entry["multipliers"] = complex_pairs(sample.multipliers.values());
    }
  }
  for (const CyclePoint& point : cycles.points) {
    Json entry{{"kind", name_of(point.event)}};
    entry.update(cycle_sample(model, diagram, point));
    if (!point.saddles.empty()) entry["period"] = nullptr;
    for (const std::vector<double>& state : point.saddles)
      entry["equilibria"].push_back(active_state(model, diagram.species, [&](std::size_t i) { return state[i]; }));
    json[point.event <= CycleEvent::snic ? "cycle_points" : "cycle_branch_ends"].push_back(std::move(entry));
  }
  json["cycle_search"] = {{"values", cycles.values_searched},
                          {"branches_left", cycles.left_junctions},
                          {"over_budget", cycles.is_over_budget},
                          {"forcing_period", cycles.forcing_period > 0 ? Json(cycles.forcing_period) : Json()}};
}

}  // namespace

std::string bifurcation_json(const Model& model, const Bifurcation& diagram) {
  const auto state = [&](const auto& value) { return active_state(model, diagram.species, value); };
  Json branches = Json::array();
  for (const auto& branch : diagram.branches) {
    Json& list = branches.emplace_back(Json::array());
    for (const BranchPoint& point : branch) {
      list.push_back({{"value", point.value},
                      {"state", state([&](std::size_t i) { return point.state[i]; })},
                      {"stability", name_of(point.stability)}});
    }
  }
  Json points = Json::array();
  Json ends = Json::array();
  for (const SpecialPoint& point : diagram.points) {
    Json& entry = (point.is_crossing() ? points : ends)
                      .emplace_back(Json{{"kind", point_kinds[static_cast<std::size_t>(point.kind)]},
                                         {"value", point.value},
                                         {"state", state([&](std::size_t i) { return point.state[i]; })}});
    if (point.kind == SpecialPoint::Kind::infinity) entry["state"] = nullptr;
    if (point.kind == SpecialPoint::Kind::infinity || point.kind == SpecialPoint::Kind::zero_amount)
      entry["species"] = model.species[point.species].name();
    entry["formula"] = point.formula ? Json(print(*point.formula)) : Json();
    entry["condition"] = point.condition ? Json(print(*point.condition)) : Json();
    for (const auto& [exponent, value] : point.fixed) entry["formula_needs"][exponent.name()] = value;
    if (point.kind == SpecialPoint::Kind::branch) {
      const bool is_pitchfork = point.form == SpecialPoint::Form::pitchfork;
      entry["form"] =
          point.form == SpecialPoint::Form::unknown ? Json() : Json(is_pitchfork ? "pitchfork" : "transcritical");
      entry["criticality"] = criticalities[static_cast<std::size_t>(point.criticality)];
    }
    if (point.kind != SpecialPoint::Kind::hopf) continue;
    entry["criticality"] = criticalities[static_cast<std::size_t>(point.criticality)];
    entry["period"] = point.period;
  }
  Json stretches = Json::array();
  for (const auto& [stretch, stable_cycles] : diagram.stretches_with_cycles()) {
    Json& entry = stretches.emplace_back(Json{{"from", stretch.range.low}, {"to", stretch.range.high}});
    for (std::size_t i = 0; i < stretch.counts.size(); ++i)
      entry[std::string(name_of(static_cast<Stability>(i)))] = stretch.counts[i];
    entry["stable_cycles"] = stable_cycles;
    entry["standing"] = name_of(stretch.standing);
  }
  Json json = {
      {"format", format_version},
      {"parameter", diagram.parameter.name()},
      {"exhaustive", diagram.standing() == Standing::proved && !diagram.has_families && !diagram.lost_a_branch},
      {"branches", std::move(branches)},
      {"points", std::move(points)},
      {"branch_ends", std::move(ends)},
      {"stretches", std::move(stretches)},
      {"angles", turns(model, diagram.angles)}};
  add_cycles(json, model, diagram);
  return finished(json);
}

std::string map_json(const Model& model, const ParameterMap& map) {
  const auto pair = [](Point values) { return Json::array({values.x, values.y}); };
  Json json{{"format", format_version},
            {"parameters", Json::array({map.parameters[0].name(), map.parameters[1].name()})},
            {"curves", Json::array()},
            {"points", Json::array()},
            {"regions", Json::array()},
            {"search",
             {{"lines", map.slices},
              {"points", map.points_tried},
              {"lost_a_curve", map.lost_a_curve},
              {"over_budget", map.is_over_budget}}}};
  for (const ParameterMap::Curve& curve : map.curves) {
    Json& entry = json["curves"].emplace_back(Json{{"kind", point_kinds[static_cast<std::size_t>(curve.kind)]}});
    for (const Point values : curve.values) entry["values"].push_back(pair(values));
    for (const auto each : curve.criticalities)
      entry["criticality"].push_back(criticalities[static_cast<std::size_t>(each)]);
  }
  for (const ParameterMap::Corner& corner : map.corners) {
    json["points"].push_back(
        {{"kind", name_of(corner.kind)},
         {"values", pair(corner.values)},
         {"state", active_state(model, map.species, [&](std::size_t i) { return corner.state[i]; })}});
  }
  for (const ParameterMap::Region& region : map.regions) {
    Json entry{
        {"name", region_letter(json["regions"].size())}, {"example", pair(region.example)}, {"share", region.share}};
    const ParameterMap::Inhabitants& found = region.inhabitants;
    for (std::size_t i = 0; i < found.counts.size(); ++i)
      entry[std::string(name_of(static_cast<Stability>(i)))] = found.counts[i];
    entry["stable_cycles"] = found.stable_cycles;
    entry["irregular"] = found.is_irregular;
    entry["absent"] = Json::array();
    for (const std::vector<std::size_t>& absence : found.absences) {
      Json& names = entry["absent"].emplace_back(Json::array());
      for (const std::size_t i : absence) names.push_back(model.species[i].name());
    }
    json["regions"].push_back(std::move(entry));
  }
  return finished(json);
}

}  // namespace rxn
