#include "runtime/output/report/text_derivation.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "runtime/output/report/answer_phrases.hpp"
#include "runtime/output/report/delay_phrases.hpp"
#include "runtime/output/report/equilibrium_phrases.hpp"
#include "runtime/output/report/model_phrases.hpp"
#include "runtime/output/report/working.hpp"

namespace rxn {
namespace {

using Ink = TextPage::Ink;

/// What the report shows before it sends the reader to the `equations` command.
constexpr std::size_t most_equations = 20;
constexpr std::size_t most_equation_parts = 1000;
constexpr std::size_t most_entries = 24;
constexpr std::size_t most_parameters = 40;
constexpr std::size_t most_laws = 8;
constexpr std::size_t longest_law = 300;

std::size_t total_size(std::span<const Expr> expressions) {
  std::size_t size = 0;
  for (const Expr& expr : expressions) size += expr.size();
  return size;
}

void write_equations(TextPage& page, const Model& model, const Derivation& derivation, const Study* study) {
  if (model.species.empty()) return;
  page.heading("Equations");
  TextPage::Rows rows;
  for (const Quantity& species : model.species) {
    const std::size_t i = species.symbol.index();
    std::vector<std::string> remarks;
    if (!species.label.empty()) remarks.push_back(page.text(species.label));
    if (std::string remark = phrases::sink_remark(model, derivation, i, page); !remark.empty())
      remarks.push_back(std::move(remark));
    rows.push_back({page.equality({page.rate_markup(species.symbol), page.markup(derivation.system().rates[i])}),
                    page.painted(Ink::faint, fmt::format("{}", fmt::join(remarks, "; ")))});
  }
  page.table(rows);
  if (study == nullptr || model.parameters.empty() || model.parameters.size() > most_parameters) return;
  page.line(fmt::format("with {}", fmt::join(phrases::parameter_values(model, study->values, page), ", ")), 2, 5);
}

void write_jacobian(TextPage& page, const Model& model, const Derivation& derivation, bool is_brief) {
  std::vector<std::size_t> active;
  for (std::size_t i = 0; i < model.species.size(); ++i) {
    if (!derivation.sinks[i]) active.push_back(i);
  }
  if (active.empty()) return;
  page.heading("Jacobian");
  const std::vector<Gradient>& jacobian = derivation.model.jacobian();
  const auto name = [&](std::size_t i) { return page.math(model.species[i].symbol); };
  if (active.size() <= most_equations) {
    TextPage::Rows rows{{""}};
    for (const std::size_t i : active) {
      rows[0].push_back(page.painted(Ink::faint, name(i)));
      auto& row = rows.emplace_back(active.size() + 1, "0");
      row[0] = page.painted(Ink::faint, name(i));
      for (const auto& [column, slope] : jacobian[i])
        row[1 + std::ranges::find(active, column) - active.begin()] = page.math(slope);
    }
    if (page.align(rows)) return page.table(rows);
  }
  std::size_t entries = 0;
  for (const std::size_t i : active) entries += jacobian[i].size();
  if (is_brief && entries > most_entries)
    return page.line(fmt::format("It has {} entries that are not zero{}.", entries,
                                 page.wording({"; '{}' lists them", {Control::command("equations")}})));
  for (const std::size_t i : active) {
    for (const auto& [column, slope] : jacobian[i])
      page.line(fmt::format("J[{}, {}] = {}", name(i), name(column), page.math(slope)), 2, 4);
  }
}

void write_conserved(TextPage& page, const Derivation& derivation, const Study* study) {
  std::vector<std::string> laws = phrases::laws(derivation, study, page);
  if (laws.empty() && derivation.integrals.empty()) return;
  page.heading("Conserved", study != nullptr && !study->model().events.empty() ? "between events" : "");
  const std::size_t count = laws.size();
  if (study != nullptr) {
    std::erase_if(laws, [](const std::string& law) { return law.size() > longest_law; });
    laws.resize(std::min(laws.size(), most_laws));
  }
  for (const std::string& law : laws) page.line(law, 2, 4);
  if (laws.size() < count) {
    page.line(fmt::format("{}{}.", counted(count - laws.size(), laws.empty() ? "linear law" : "more linear law"),
                          page.wording({", which '{}' lists", {Control::command("equations")}})));
  }
  TextPage::Rows rows;
  for (std::size_t i = 0; i < derivation.integrals.size(); ++i) {
    rows.push_back({page.math(derivation.integrals[i].value),
                    page.painted(Ink::faint, phrases::integral_remark(derivation, study, i, page))});
  }
  page.table(rows);
}

void write_formulas(TextPage& page, const Model& model, const Derivation& derivation, const Values* values) {
  if (derivation.passed_limit) {
    page.heading("Equilibria", "not sought");
    return page.line(fmt::format("The model is too large for formulas and first integrals. {}",
                                 page.wording(phrases::effort_advice(*derivation.passed_limit))));
  }
  const Formulas& formulas = derivation.formulas;
  if (derivation.system().is_forced() || (formulas.equilibria.empty() && !formulas.complete)) return;
  page.heading("Equilibria", formulas.complete ? "all, except at special values of the parameters"
                                               : "those with a short formula; there may be others");
  if (formulas.equilibria.empty()) page.line("There are none.");
  constexpr std::size_t longest = 400;
  for (const EquilibriumFormula& formula : formulas.equilibria) {
    page.line(formula.dimension > 0 ? phrases::family(formula.conditions, formula.dimension, page)
                                    : fmt::format("{}", fmt::join(phrases::state(model, formula, page), ", ")),
              2, 2);
    for (const std::string& part : phrases::behaviour(formula, page, longest)) page.line(part, 6, 2);
    for (const Invasion& each : formula.invasions) page.line(phrases::invasion(model, each, page, longest), 6, 2);
  }
  if (!model.parameters.empty()) page.line(page.painted(Ink::faint, phrases::assumptions(formulas, values, page)));
}

}  // namespace

void write_derivation(TextPage& page, const Model& model, const Derivation& derivation, const Study* study) {
  if (study != nullptr &&
      (model.species.size() > most_equations || total_size(derivation.system().rates) > most_equation_parts)) {
    page.heading("Model");
    page.line(
        fmt::format("{}.{}", phrases::size(model),
                    page.wording({" '{}' lists the equations and the Jacobian.", {Control::command("equations")}})));
  } else {
    write_equations(page, model, derivation, study);
    if (model.has_implicit_parts()) page.line(phrases::implicit_remark(model));
    if (study == nullptr || !model.has_implicit_parts()) write_jacobian(page, model, derivation, study != nullptr);
    for (const std::string& slope : phrases::delayed_slopes(derivation, page)) page.line(slope, 2, 4);
  }
  write_conserved(page, derivation, study);
  const std::vector<std::string> nullclines = phrases::nullclines(model, derivation, page);
  if (!nullclines.empty()) page.heading("Nullclines");
  for (const std::string& nullcline : nullclines) page.line(nullcline, 2, 4);
  constexpr std::size_t in_report = 70, in_full = 400;
  const std::vector<std::string> solution =
      phrases::solution(derivation, study != nullptr, page, study != nullptr ? in_report : in_full);
  if (!solution.empty()) page.heading("Solution");
  for (const std::string& line : solution) page.line(line, 2, 4);
}

void write_working(TextPage& page, const Derivation& derivation, const Study* study) {
  constexpr std::size_t set_apart = 6;
  for (const working::Part& part : working::parts(derivation, study, page)) {
    page.heading("Working: " + std::string(1, static_cast<char>(std::tolower(part.heading[0]))) +
                 part.heading.substr(1));
    for (const working::Step& step : part.steps) {
      page.paragraph(step.words, 2);
      for (const std::string& line : step.lines) page.line(line, set_apart, 4);
      for (const auto& [name, entries] : step.matrices) {
        TextPage::Rows rows;
        for (const std::vector<std::string>& row : entries) {
          rows.push_back({std::string(set_apart - 2, ' ') + (rows.empty() ? name + " =" : "")});
          rows.back().insert(rows.back().end(), row.begin(), row.end());
        }
        page.table(rows);
      }
    }
  }
}

void write_network(TextPage& page, const Derivation& derivation, bool in_full) {
  const std::vector<std::string> sentences = phrases::network(derivation, in_full);
  if (!sentences.empty()) page.heading("Network");
  for (const std::string& sentence : sentences) page.line(sentence);
}

std::string derivation_text(const Model& model, const Derivation& derivation, const Values* values, TerminalStyle style,
                            bool with_working) {
  TextPage page(style);
  if (!model.title.empty()) page.heading(page.text(model.title));
  write_derivation(page, model, derivation, nullptr);
  write_formulas(page, model, derivation, values);
  write_network(page, derivation, true);
  if (with_working) write_working(page, derivation, nullptr);
  return page.take();
}

}  // namespace rxn
