#include "runtime/output/report/json.hpp"

#include <nlohmann/json.hpp>

#include "lang/support/unicode.hpp"
#include "runtime/analysis/stability/stability.hpp"
#include "runtime/output/report/diagnostic_json.hpp"
#include "runtime/output/report/equilibrium_phrases.hpp"

namespace rxn {
namespace {

constexpr int format_version = 1;

/// Adds a key that is known to be new, without the search that would make a large object quadratic.
void append(Json& object, const std::string& key, Json value) {
  object.get_ref<Json::object_t&>().emplace_back(key, std::move(value));
}

template <class Value>
Json or_null(const std::optional<Value>& value) {
  return value ? Json(*value) : Json();
}

/// An object with `value(index)` under the name of each quantity.
template <class Value>
Json by_name(const std::vector<Quantity>& quantities, Value value) {
  Json object = Json::object();
  // Growing would copy the entries, as their keys are constant.
  object.get_ref<Json::object_t&>().reserve(quantities.size());
  for (const Quantity& quantity : quantities) append(object, quantity.name(), value(quantity.symbol.index()));
  return object;
}

template <class Entries, class Convert>
Json by_species(const Model& model, const Entries& entries, Convert convert) {
  Json object = Json::object();
  for (const auto& [species, value] : entries) append(object, model.species[species].name(), convert(value));
  return object;
}

Json turns(const Model& model, const std::vector<Angle>& angles) {
  Json object = Json::object();
  for (const Angle& angle : angles) append(object, model.species[angle.species].name(), angle.turn);
  return object;
}

class Writer {
 public:
  Writer(const Model& model, const Derivation& derivation) : model_(model), derivation_(derivation) {}

  [[nodiscard]] Json opening() const {
    Json json{{"format", format_version}, {"title", printable(model_.title)}, {"species", Json::array()}};
    // Room for every key, so that the large values are never copied.
    constexpr std::size_t most_keys = 20;
    json.get_ref<Json::object_t&>().reserve(most_keys);
    for (const Quantity& species : model_.species) json["species"].push_back(species.name());
    return json;
  }

  void add_equations(Json& json) const {
    json["equations"] = by_name(model_.species, [&](std::size_t i) { return print(derivation_.system().rates[i]); });
    json["jacobian"] = by_name(model_.species, [&](std::size_t i) {
      return by_species(model_, derivation_.model.jacobian()[i], [](const Expr& slope) { return print(slope); });
    });
  }

  void add_structure(Json& json) const {
    json["sinks"] = json["first_integrals"] = json["nullclines"] = Json::array();
    for (const Quantity& species : model_.species) {
      if (derivation_.sinks[species.symbol.index()]) json["sinks"].push_back(species.name());
    }
    for (const FirstIntegral& integral : derivation_.integrals)
      json["first_integrals"].push_back(print(integral.value));
    for (const Nullcline& branch : derivation_.nullclines) {
      json["nullclines"].push_back({{"species", model_.species[branch.species].name()},
                                    {"left", text(branch.left)},
                                    {"right", text(branch.right)}});
    }
    json["network"] = nullptr;
    if (const auto& network = derivation_.network) {
      json["network"] = {{"complexes", network->complexes},
                         {"linkage_classes", network->linkage_classes},
                         {"deficiency", network->deficiency},
                         {"weakly_reversible", network->weakly_reversible},
                         {"mass_action", network->is_mass_action}};
    }
  }

  /// Adds `formula` and the keys that go with it, as null where there is none.
  void add_formula(Json& json, const EquilibriumFormula* formula) const {
    json["formula"] = json["eigenvalue_formulas"] = json["exists_when"] = json["stable_when"] = nullptr;
    if (formula == nullptr) return;
    json["formula"] = by_species(model_, formula->state, [&](const Expr& value) { return text(value); });
    for (const auto& [centre, spread, is_imaginary] : formula->eigenvalues) {
      for (const Expr& part : spread.is_zero() ? std::vector{spread} : std::vector{spread, -spread}) {
        json["eigenvalue_formulas"].push_back(
            Json::array({text(is_imaginary ? centre : centre + part), text(is_imaginary ? part : 0)}));
      }
    }
    json["exists_when"] = condition(formula->exists);
    json["stable_when"] = condition(formula->stable);
  }

  [[nodiscard]] Json equilibria(const Equilibria& found) const {
    Json json{{"complete", found.complete()},
              {"standing", name_of(found.standing())},
              {"points", Json::array()},
              {"families", Json::array()},
              {"angles", turns(model_, found.angles)}};
    for (const Equilibrium& point : found.points) {
      Json entry{{"state", state(point.state)},
                 {"formula", nullptr},
                 {"drift", by_species(model_, point.drift, std::identity())},
                 {"eigenvalues", Json::array()},
                 {"stability", name_of(point.verdict.stability)},
                 {"type", name_of(point.verdict.type)},
                 {"period", or_null(point.verdict.period())},
                 {"reason", phrases::reason(point.verdict)}};
      for (const std::complex<double> value : point.verdict.eigenvalues)
        entry["eigenvalues"].push_back({value.real(), value.imag()});
      add_formula(entry, point.formula ? &*point.formula : nullptr);
      json["points"].push_back(std::move(entry));
    }
    for (const Family& family : found.families) {
      Json conditions = Json::array();
      for (const Expr& each : family.conditions) conditions.push_back(text(each));
      json["families"].push_back({{"dimension", family.dimension},
                                  {"conditions", conditions},
                                  {"example", state(family.example)},
                                  {"region", condition({Conditions::Outcome::when, family.region})},
                                  {"attracts_where", condition(family.attracts)}});
    }
    return json;
  }

 private:
  [[nodiscard]] std::string text(const Expr& expr) const { return print(with_totals(expr, derivation_.laws)); }

  [[nodiscard]] Json state(const EquilibriumState& values) const {
    return by_name(model_.species, [&](std::size_t i) { return or_null(values[i]); });
  }

  [[nodiscard]] Json condition(const Conditions& conditions) const {
    if (conditions.outcome == Conditions::Outcome::unknown) return nullptr;
    if (conditions.outcome == Conditions::Outcome::never) return "0";
    std::string joined;
    for (const Expr& inequality : conditions.inequalities) joined += (joined.empty() ? "" : " and ") + text(inequality);
    return joined.empty() ? "1" : joined;
  }

  const Model& model_;
  const Derivation& derivation_;
};

std::string finished(const Json& json) { return json.dump(2) + '\n'; }

}  // namespace

std::string report_json(const Study& study) {
  const Model& model = study.model();
  const Writer writer(model, study.derivation);
  Json json = writer.opening();
  json["parameters"] = by_name(model.parameters, [&](std::size_t i) { return study.values.parameters[i]; });
  writer.add_equations(json);
  json["conservation_laws"] = Json::array();
  for (const Law& law : study.laws) {
    json["conservation_laws"].push_back(
        {{"coefficients", by_species(model, law.coefficients, [&](const Expr& c) { return study.values.at_start(c); })},
         {"total", study.values.at_start(law.total)}});
  }
  writer.add_structure(json);
  json["equilibria"] = writer.equilibria(study.equilibria);
  const RunResult& result = study.run.result;
  Json& simulation =
      json["simulation"] = {{"status", name_of(result.status)},
                            {"time", result.time},
                            {"final", by_name(model.species, [&](std::size_t i) { return result.state[i]; })},
                            {"period", or_null(study.run.period)},
                            {"fate", study.run.fate.name()},
                            {"fate_standing", name_of(study.run.fate.standing)},
                            {"relaxed_tolerance", Json()},
                            {"first_integral_drift", Json::array()}};
  if (result.relaxed)
    simulation["relaxed_tolerance"] = {{"time", result.relaxed->time}, {"size", result.relaxed->size}};
  for (const auto& drift : study.run.integral_drifts) simulation["first_integral_drift"].push_back(or_null(drift));
  if (const auto steady_state = study.steady_state(); !steady_state.empty())
    simulation["steady_state"] = by_name(model.species, [&](std::size_t i) { return steady_state[i]; });
  return finished(json);
}

std::string bifurcation_json(const Model& model, const Bifurcation& diagram) {
  const auto state = [&](const auto& value) {
    return by_name(model.species, [&](std::size_t i) {
      return std::ranges::binary_search(diagram.species, i) ? Json(value(i)) : Json();
    });
  };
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
    const std::array kinds{"fold", "hopf", "branch", "zero_amount", "infinity", "corner"};
    Json& entry = (point.is_crossing() ? points : ends)
                      .emplace_back(Json{{"kind", kinds[static_cast<std::size_t>(point.kind)]},
                                         {"value", point.value},
                                         {"state", state([&](std::size_t i) { return point.state[i]; })}});
    if (point.kind == SpecialPoint::Kind::infinity) entry["state"] = nullptr;
    if (point.kind == SpecialPoint::Kind::infinity || point.kind == SpecialPoint::Kind::zero_amount)
      entry["species"] = model.species[point.species].name();
    if (point.kind != SpecialPoint::Kind::hopf) continue;
    entry["criticality"] =
        std::array{"undecided", "supercritical", "subcritical"}[static_cast<std::size_t>(point.criticality)];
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
  Json cycles = Json::array();
  for (const auto& family : diagram.cycles) {
    for (const Cycle& cycle : family) {
      cycles.push_back({{"value", cycle.value},
                        {"period", cycle.period},
                        {"min", state([&](std::size_t i) { return cycle.ranges[i].low; })},
                        {"max", state([&](std::size_t i) { return cycle.ranges[i].high; })}});
    }
  }
  return finished(
      {{"format", format_version},
       {"parameter", diagram.parameter.name()},
       {"exhaustive", diagram.standing() == Standing::proved && !diagram.has_families && !diagram.lost_a_branch},
       {"branches", std::move(branches)},
       {"points", std::move(points)},
       {"branch_ends", std::move(ends)},
       {"stretches", std::move(stretches)},
       {"cycles", std::move(cycles)},
       {"angles", turns(model, diagram.angles)}});
}

std::string check_json(const Mending& result, bool is_mended, const Wording& wording) {
  Json json{{"format", format_version},
            {"reads", result.findings.reads},
            {"diagnostics", diagnostics_json(result.findings.diagnostics, result.source.get(), wording)}};
  if (is_mended) {
    json["mended"] = diagnostics_json(result.mended, nullptr, wording);
    json["text"] = result.source->text();
  }
  return json.dump(2, ' ', true, Json::error_handler_t::replace) + '\n';
}

std::string derivation_json(const Model& model, const Derivation& derivation) {
  const Writer writer(model, derivation);
  Json json = writer.opening();
  writer.add_equations(json);
  writer.add_structure(json);
  json["conserved"] = json["equilibrium_formulas"] = Json::array();
  for (const Law& law : derivation.laws) json["conserved"].push_back(print(law.combination));
  for (const EquilibriumFormula& formula : derivation.formulas.equilibria) {
    writer.add_formula(json["equilibrium_formulas"].emplace_back(Json{{"dimension", formula.dimension}}), &formula);
  }
  return finished(json);
}

}  // namespace rxn
