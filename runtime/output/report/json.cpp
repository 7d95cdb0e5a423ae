#include "runtime/output/report/json.hpp"

#include <nlohmann/json.hpp>

#include "lang/support/unicode.hpp"
#include "runtime/analysis/stability/stability.hpp"
#include "runtime/output/report/diagnostic_json.hpp"
#include "runtime/output/report/equilibrium_phrases.hpp"
#include "runtime/output/report/json_parts.hpp"

namespace rxn {
namespace {

using namespace json_parts;

class Writer {
 public:
  Writer(const Model& model, const Derivation& derivation) : model_(model), derivation_(derivation) {}

  [[nodiscard]] Json opening() const {
    Json json{{"format", format_version}, {"title", printable(model_.title)}, {"species", Json::array()}};
    // Room for every key, so that the large values are never copied.
    constexpr std::size_t most_keys = 24;
    json.get_ref<Json::object_t&>().reserve(most_keys);
    for (const Quantity& species : model_.species) json["species"].push_back(species.name());
    return json;
  }

  void add_equations(Json& json) const {
    json["equations"] = by_name(model_.species, [&](std::size_t i) { return print(derivation_.system().rates[i]); });
    json["jacobian"] = by_name(model_.species, [&](std::size_t i) {
      return by_species(model_, derivation_.model.jacobian()[i], [](const Expr& slope) { return print(slope); });
    });
    for (const auto& [row, delayed, slope] : derive_delayed_slopes(derivation_.system()))
      json["delayed_jacobian"][model_.species[row].name()][print(delayed)] = print(slope);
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
    json["solution"] = by_species(model_, derivation_.solution.general, [](const Expr& value) { return print(value); });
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
    json["formula"] = json["eigenvalue_formulas"] = json["exists_when"] = json["stable_when"] = json["spiral_when"] =
        nullptr;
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
    json["spiral_when"] = condition(formula->spirals);
  }

  /// The number is a formula in the parameters, or else in numbers. On a family it has the free species too.
  [[nodiscard]] Json invasions(const std::vector<Invasion>& all, bool keeps_species) const {
    Json list = Json::array();
    for (const Invasion& each : all) {
      Json species = Json::array();
      for (const std::size_t i : each.species) species.push_back(model_.species[i].name());
      const bool has_formula = each.number && (keeps_species || !each.number->has(Role::species));
      list.push_back({{"species", std::move(species)},
                      {"number", text(has_formula ? *each.number : Expr::from_double(each.value.value_or(NAN)))},
                      {"value", or_null(each.value)},
                      {"herd_immunity", or_null(each.herd_immunity())}});
    }
    return list;
  }

  void add_answers(Json& json, const Study& study, const Equilibrium& point, std::size_t place) const {
    const bool is_global = study.global && study.global->point == place && study.global->taken_positive.empty();
    static constexpr std::array arguments{"linear",          "sign_of_rate",    "lyapunov",          "complex_balance",
                                          "complex_balance", "complex_balance", "poincare_bendixson"};
    json["global"] = is_global;
    json["global_argument"] = is_global ? Json(arguments[static_cast<std::size_t>(study.global->argument)]) : Json();
    json["lyapunov_function"] = is_global && study.global->function ? Json(print(*study.global->function)) : Json();
    json["invasion"] = invasions(point.invasions, false);
    const LinearPicture& linear = point.linear;
    static constexpr std::array shapes{"", "star", "degenerate_node", "saddle_focus", "half_stable"};
    json["shape"] = point.verdict.shape == Shape::plain || point.verdict.shape == Shape::delayed
                        ? Json()
                        : Json(shapes[static_cast<std::size_t>(point.verdict.shape)]);
    json["trace"] = linear.jacobian.empty() ? Json() : Json(linear.trace());
    json["determinant"] = linear.jacobian.empty() ? Json() : Json(linear.determinant());
    json["eigenvectors"] = Json::array();
    for (const Eigenmode& mode : linear.modes) {
      Json entries = Json::object();
      for (std::size_t k = 0; k < mode.real.size(); ++k)
        entries[model_.species[study.independent[k]].name()] =
            Json::array({mode.real[k], mode.imaginary.empty() ? 0 : mode.imaginary[k]});
      json["eigenvectors"].push_back(
          {{"eigenvalue", Json::array({mode.value.real(), mode.value.imag()})}, {"vector", std::move(entries)}});
    }
    json["shifts"] = point.shifts ? Json::object() : Json();
    for (const Shift& shift : point.shifts.value_or(std::vector<Shift>()))
      json["shifts"][model_.species[shift.species].name()][shift.parameter.name()] = shift.slope;
    json["periods"] = Json::array();
    for (const auto& [through, period] :
         study.periods.contains(place) ? study.periods.at(place) : std::vector<OrbitPeriod>()) {
      const Json start{{model_.species[study.independent[0]].name(), through},
                       {model_.species[study.independent[1]].name(), or_null(point.state[study.independent[1]])}};
      json["periods"].push_back({{"through", start}, {"period", period}});
    }
    for (const StableDelays& each :
         study.stable_delays.contains(place) ? study.stable_delays.at(place) : std::vector<StableDelays>()) {
      Json& ranges = json["stable_delays"][print(each.lag)] = Json::array();
      for (const Interval range : each.ranges) ranges.push_back(Json::array({range.low, range.high}));
    }
    json["is_time_average"] = study.average == place;
  }

  [[nodiscard]] Json outbreak() const {
    if (!derivation_.outbreak) return nullptr;
    const Outbreak& found = *derivation_.outbreak;
    Json infected = Json::array();
    for (const std::size_t i : found.infected) infected.push_back(model_.species[i].name());
    return {{"susceptible", model_.species[found.susceptible].name()},
            {"infected", std::move(infected)},
            {"population", found.population.value},
            {"reproduction_number", found.number.value},
            {"threshold", found.threshold.value},
            {"herd_immunity", found.number.value > 1 ? Json(1 - 1 / found.number.value) : Json()},
            {"peak", found.peak ? Json(found.peak->value) : Json()},
            {"final_size", found.final_size},
            {"survivors", found.survivors}};
  }

  [[nodiscard]] Json equilibrium(const Study& study, const Equilibrium& point, std::size_t place) const {
    Json json{{"state", state(point.state)},
              {"standing", name_of(Standing::proved)},
              {"formula", nullptr},
              {"drift", by_species(model_, point.drift, std::identity())},
              {"eigenvalues", complex_pairs(point.verdict.eigenvalues)},
              {"stability", name_of(point.verdict.stability)},
              {"type", name_of(point.verdict.type)},
              {"period", or_null(point.verdict.period())},
              {"reason", phrases::reason(point.verdict)}};
    add_formula(json, point.formula ? &*point.formula : nullptr);
    add_answers(json, study, point, place);
    return json;
  }

  [[nodiscard]] Json equilibria(const Study& study) const {
    const Equilibria& found = study.equilibria;
    Json json{{"complete", found.complete()},
              {"standing", name_of(found.standing())},
              {"points", Json::array()},
              {"families", Json::array()},
              {"angles", turns(model_, found.angles)}};
    for (std::size_t place = 0; place < found.points.size(); ++place)
      json["points"].push_back(equilibrium(study, found.points[place], place));
    if (const auto& rest = study.rest_point) {
      Equilibrium point{.state = {rest->state.begin(), rest->state.end()}, .verdict = rest->verdict};
      for (const std::size_t i : study.run.fate.changing_sinks) point.state[i].reset();
      json["points"].push_back(equilibrium(study, point, found.points.size()));
      json["points"].back().update({{"standing", name_of(Standing::computed)}, {"reason", phrases::reason(*rest)}});
    }
    for (const Family& family : found.families) {
      Json conditions = Json::array();
      for (const Expr& each : family.conditions) conditions.push_back(text(each));
      json["families"].push_back({{"dimension", family.dimension},
                                  {"conditions", conditions},
                                  {"example", state(family.example)},
                                  {"region", condition({Conditions::Outcome::when, family.region})},
                                  {"attracts_where", condition(family.attracts)},
                                  {"invasion", invasions(family.invasions, true)}});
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

void add_cycles_found(Json& json, const Model& model, const Cycles& cycles) {
  Json& list = json["cycles"] = Json::array();
  for (const Cycle& cycle : cycles.found) {
    Json& entry = list.emplace_back(cycle_extent(model, cycles.species, cycle));
    entry["stability"] = name_of(cycle.stability());
    entry["multipliers"] = complex_pairs(cycle.multipliers.values());
    entry["standing"] = name_of(cycle.is_proved ? Standing::proved : Standing::computed);
  }
  static constexpr std::array bases{"one_species", "linear",       "first_integral", "index", "dulac",
                                    "search",      "not_periodic", "too_large",      "none"};
  json["cycle_search"] = {{"complete", cycles.standing() == Standing::proved},
                          {"standing", name_of(cycles.standing())},
                          {"basis", bases[static_cast<std::size_t>(cycles.basis)]},
                          {"dulac_function", cycles.dulac ? Json(print(cycles.dulac->multiplier)) : Json()},
                          {"runs", cycles.search.runs},
                          {"unconfirmed", cycles.search.unconfirmed},
                          {"forcing_period", cycles.forcing_period > 0 ? Json(cycles.forcing_period) : Json()}};
}

void add_fate_details(Json& simulation, const Fate& fate) {
  const auto if_so = [](bool is_so, const auto& value) { return is_so ? Json(value) : Json(); };
  simulation["equilibrium"] = if_so(fate.is_equilibrium(), or_null(fate.destination));
  simulation["cycle"] = if_so(fate.behaviour == Behaviour::cycles, or_null(fate.destination));
  simulation["lyapunov_exponent"] = if_so(fate.behaviour == Behaviour::chaotic, fate.irregularity.exponent);
  simulation["lyapunov_exponent_error"] = if_so(fate.behaviour == Behaviour::chaotic, fate.irregularity.exponent_error);
}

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
  json["equilibria"] = writer.equilibria(study);
  json["outbreak"] = writer.outbreak();
  add_cycles_found(json, model, study.cycles);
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
  add_fate_details(simulation, study.run.fate);
  simulation["warnings"] = result.warnings;
  if (result.relaxed)
    simulation["relaxed_tolerance"] = {{"time", result.relaxed->time}, {"size", result.relaxed->size}};
  for (const auto& drift : study.run.integral_drifts) simulation["first_integral_drift"].push_back(or_null(drift));
  if (const auto steady_state = study.steady_state(); !steady_state.empty())
    simulation["steady_state"] = by_name(model.species, [&](std::size_t i) { return steady_state[i]; });
  return finished(json);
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
    Json& entry = json["equilibrium_formulas"].emplace_back(Json{{"dimension", formula.dimension}});
    writer.add_formula(entry, &formula);
    entry["invasion"] = writer.invasions(formula.invasions, true);
  }
  return finished(json);
}

}  // namespace rxn
