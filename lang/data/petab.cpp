#include "lang/data/petab.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "lang/data/cell_values.hpp"
#include "lang/data/data_problem.hpp"
#include "lang/data/petab_files.hpp"
#include "lang/data/petab_math.hpp"
#include "lang/exchange/sbml_reader.hpp"
#include "lang/model/values.hpp"
#include "lang/support/unicode.hpp"

namespace rxn {
namespace {

using petab::Record;

[[noreturn]] void refuse_cell(const Cell& cell, std::string_view fault, std::string help = "") {
  throw InputError(Diagnostic{cell.span, fmt::format("{} {}", quoted_cell(cell.text), fault), std::move(help)});
}

bool is_left_empty(const Cell& cell) { return cell.text.empty() || lower_case(cell.text) == "nan"; }

/// It may be infinite.
std::optional<double> petab_number(const Cell& cell) {
  const std::string word = lower_case(cell.text);
  if (word == "inf" || word == "+inf") return Interval::infinity;
  if (word == "-inf") return -Interval::infinity;
  return word.find(',') == std::string::npos ? number_in(word, '.') : std::nullopt;
}

double required_number(const Record& record, std::string_view column) {
  const Cell cell = record.required(column);
  if (const auto number = petab_number(cell)) return *number;
  refuse_cell(cell, fmt::format("is not a number, which {} needs", column));
}

/// An empty cell chooses the first.
std::size_t word_among(const Cell& cell, std::initializer_list<std::string_view> words) {
  const auto* const found = std::ranges::find(words, cell.text);
  if (found == words.end() && !is_left_empty(cell))
    refuse_cell(cell, fmt::format("is none of {}", fmt::join(words, ", ")));
  return found == words.end() ? 0 : found - words.begin();
}

std::map<std::string, const Record*> by_identifier(const std::vector<Record>& records, std::string_view column) {
  std::map<std::string, const Record*> found;
  for (const Record& record : records) {
    const Cell id = record.required(column);
    if (!found.emplace(id.text, &record).second) refuse_cell(id, "is listed twice");
  }
  return found;
}

const Record& listed(const std::map<std::string, const Record*>& records, const Cell& id, std::string_view table) {
  if (!records.contains(id.text)) refuse_cell(id, fmt::format("is not in the {} table", table));
  return *records.at(id.text);
}

class PetabReader {
 public:
  PetabReader(const Source& yaml, const ReadOptions& options)
      : files_(petab::read_files(yaml, options.loader)),
        reading_(read_sbml(files_.model, {.loader = options.loader})),
        conditions_(by_identifier(files_.conditions, "conditionId")),
        observables_(by_identifier(files_.observables, "observableId")) {
    Model& model = reading_.model;
    for (const auto* list : {&model.species, &model.parameters, &model.formulas}) {
      for (const Quantity& each : *list) symbols_.emplace(each.name(), each.symbol);
    }
    by_identifier(files_.parameters, "parameterId");
    for (const Record& record : files_.parameters) add_parameter(record);
    check_count_of_unknowns(unknowns_.size());
    add_condition_targets();
    apply_settings(model, options);
    // Which species keep their sign depends on the values.
    find_amounts(model, reading_.sbml_species);
  }

  FitProblem read() {
    FitProblem problem{.model = SharedModel(reading_.model), .unknowns = unknowns_, .is_petab = true};
    const Values values = work_out_values(*problem.model);
    for (Unknown& unknown : problem.unknowns) unknown.start = values.at_start(unknown.symbol);
    if (files_.measurements.empty() || files_.measurements.size() > limits::measurements)
      throw InputError(fmt::format("a problem needs from 1 to {} measurements", limits::measurements));
    for (const Record& record : files_.measurements) add_measurement(problem, record);
    for (Experiment& each : problem.experiments) std::ranges::stable_sort(each.measurements, {}, &Measurement::time);
    problem.sources = files_.tables;
    for (const Record& record : files_.parameters) {
      const Cell prior = record["objectivePriorType"];
      if (is_left_empty(prior) || !problem.warnings.empty()) continue;
      problem.warnings.push_back(
          {prior.span, "priors are left out; the fit is by the likelihood alone", "", Severity::warning});
    }
    return problem;
  }

 private:
  [[nodiscard]] const Expr* symbol_called(const std::string& id) const {
    const auto found = symbols_.find(quoted_if_reserved(id));
    return found != symbols_.end() ? &found->second : nullptr;
  }

  const Expr& found_or_added(const Cell& id) {
    if (!is_name(id.text)) refuse_cell(id, "is not an identifier");
    const std::string name = quoted_if_reserved(id.text);
    if (!symbols_.contains(name)) symbols_.emplace(name, reading_.model.add(Role::parameter, name, {id.span}));
    return symbols_.at(name);
  }

  /// The size of the compartment if the identifier stands for a concentration, and otherwise 1.
  [[nodiscard]] Expr volume_of(const Expr& symbol) const {
    const bool is_concentration = std::ranges::count(reading_.sbml_concentrations, symbol.name()) > 0;
    return is_concentration ? reading_.model.quantity(symbol).compartment.value_or(1) : 1;
  }

  void add_parameter(const Record& record) {
    const Cell id = record.required("parameterId");
    const Expr symbol = found_or_added(id);
    if (symbol.is(Role::formula)) refuse_cell(id, "has an assignment rule, so it cannot be in the parameter table");
    const bool is_logarithmic = word_among(record["parameterScale"], {"lin", "log", "log10"}) > 0;
    const bool is_estimated = required_number(record, "estimate") != 0;
    Interval bounds = Interval::whole();
    if (is_estimated) {
      bounds = {required_number(record, "lowerBound"), required_number(record, "upperBound")};
      if (bounds.low > bounds.high || (is_logarithmic && (bounds.low < 0 || bounds.high <= 0)))
        refuse_cell(id, "has bounds that no value on its scale lies between");
      unknowns_.push_back({symbol, 0, is_logarithmic, bounds});
    }
    const double middle = is_logarithmic ? std::sqrt(bounds.low) * std::sqrt(bounds.high) : bounds.middle();
    const double usual = std::isnormal(middle) ? middle : std::clamp(1.0, bounds.low, bounds.high);
    const double value =
        is_estimated && is_left_empty(record["nominalValue"]) ? usual : required_number(record, "nominalValue");
    reading_.model.set_value({symbol, Expr::from_double(value) * volume_of(symbol), {id.span}});
  }

  /// A condition may set a name that only the observables use.
  void add_condition_targets() {
    for (const Record& record : files_.conditions) {
      for (const Cell& column : record.header()) {
        if (!is_target(column) || symbol_called(column.text) != nullptr) continue;
        const auto uses_it = [&](const Record& observable) {
          return (observable["observableFormula"].text + " " + observable["noiseFormula"].text).find(column.text) !=
                 std::string::npos;
        };
        if (std::ranges::none_of(files_.observables, uses_it)) refuse_cell(column, "is not in the model");
        reading_.model.set_value({found_or_added(column), call(Function::nan, {})});
      }
    }
  }

  static bool is_target(const Cell& column) { return column.text != "conditionId" && column.text != "conditionName"; }

  /// A number, or a parameter.
  [[nodiscard]] Expr override_in(const Cell& cell) const {
    if (const auto number = petab_number(cell)) return Expr::from_double(*number);
    const Expr* symbol = symbol_called(cell.text);
    if (symbol == nullptr || !symbol->is(Role::parameter)) refuse_cell(cell, "is neither a number nor a parameter");
    return *symbol;
  }

  [[nodiscard]] Condition condition_called(const Cell& id) const {
    const Record& record = listed(conditions_, id, "condition");
    Condition condition{id.text};
    for (const Cell& column : record.header()) {
      const Cell cell = record[column.text];
      if (!is_target(column) || is_left_empty(cell)) continue;
      const Expr& target = *symbol_called(column.text);
      if (target.is(Role::formula)) refuse_cell(column, "has an assignment rule, so no condition can set it");
      if (std::ranges::count(unknowns_, target, &Unknown::symbol) > 0)
        refuse_cell(column, "is estimated, so no condition can set it");
      const Expr value = override_in(cell);
      if (value != target) condition.changes.push_back({target, value * volume_of(target), {cell.span}});
    }
    return condition;
  }

  /// For `kind` "noise", the names noiseParameter1_ID and so on, with the record's values for them.
  void add_placeholders(std::map<std::string, Expr>& names, const Record& record, const std::string& kind) const {
    const Cell list = record[kind + "Parameters"];
    std::string_view rest = is_left_empty(list) ? "" : std::string_view(list.text);
    for (std::size_t number = 1; !rest.empty(); ++number) {
      const std::string_view item = rest.substr(0, rest.find(';'));
      rest.remove_prefix(std::min(rest.size(), item.size() + 1));
      names.emplace(fmt::format("{}Parameter{}_{}", kind, number, record["observableId"].text),
                    override_in({std::string(trim(item)), list.span}));
    }
  }

  [[nodiscard]] Observable observable_for(const SharedModel& model, const Record& measurement) const {
    const Cell id = measurement.required("observableId");
    const Record& record = listed(observables_, id, "observable");
    std::map<std::string, Expr> own;
    add_placeholders(own, measurement, "observable");
    add_placeholders(own, measurement, "noise");
    const petab::Lookup lookup = [&](const std::string& name) -> std::optional<Expr> {
      if (own.contains(name)) return own.at(name);
      if (const Expr* symbol = symbol_called(name)) return model.written_out(*symbol / volume_of(*symbol));
      if (name.starts_with("observableParameter") || name.starts_with("noiseParameter"))
        refuse_cell(id, fmt::format("needs a value for {} in this row", name));
      return std::nullopt;
    };
    Observable observable{
        id.text,
        petab::read_formula(record.required("observableFormula"), lookup),
        {static_cast<Noise::Distribution>(word_among(record["noiseDistribution"], {"normal", "laplace"})),
         static_cast<Noise::Transformation>(word_among(record["observableTransformation"], {"lin", "log", "log10"}))}};
    own.emplace(id.text, observable.value);
    observable.spread = petab::read_formula(record.required("noiseFormula"), lookup);
    return observable;
  }

  void add_measurement(FitProblem& problem, const Record& record) {
    const auto [observable, is_new] = observable_numbers_.try_emplace(
        {record["observableId"].text, record["observableParameters"].text, record["noiseParameters"].text},
        problem.observables.size());
    if (is_new) problem.observables.push_back(observable_for(problem.model, record));
    const Cell before = record["preequilibrationConditionId"];
    const Cell during = record.required("simulationConditionId");
    const auto [experiment, is_first] = experiment_numbers_.try_emplace(
        {is_left_empty(before) ? "" : before.text, during.text}, problem.experiments.size());
    if (is_first) {
      problem.experiments.push_back(
          {is_left_empty(before) ? std::nullopt : std::optional(condition_called(before)), condition_called(during)});
    }
    const Measurement measurement{observable->second, required_number(record, "time"),
                                  required_number(record, "measurement"), record["measurement"].span};
    if (measurement.time < 0) refuse_cell(record["time"], "is before the start at 0");
    if (!std::isfinite(measurement.value)) refuse_cell(record["measurement"], "is not finite");
    check_measurement(measurement, problem.observables[measurement.observable]);
    problem.experiments[experiment->second].measurements.push_back(measurement);
  }

  petab::Files files_;
  Reading reading_;
  std::map<std::string, const Record*> conditions_, observables_;
  std::map<std::string, Expr> symbols_;
  std::vector<Unknown> unknowns_;
  std::map<std::array<std::string, 3>, std::size_t> observable_numbers_;
  std::map<std::array<std::string, 2>, std::size_t> experiment_numbers_;
};

}  // namespace

bool is_petab(const Source& source) {
  const std::string ending = lower_case(std::filesystem::path(source.name()).extension().string());
  return ending == ".yaml" || ending == ".yml" || trim(source.text()).starts_with("format_version:");
}

FitProblem read_petab(const Source& yaml, const ReadOptions& options) { return PetabReader(yaml, options).read(); }

}  // namespace rxn
