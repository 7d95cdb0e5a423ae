#include "runtime/output/report/text_report.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <numeric>

#include "lang/support/unicode.hpp"
#include "runtime/analysis/stability/stability.hpp"
#include "runtime/output/report/answer_phrases.hpp"
#include "runtime/output/report/cycle_phrases.hpp"
#include "runtime/output/report/equilibrium_phrases.hpp"
#include "runtime/output/report/run_phrases.hpp"
#include "runtime/output/report/summary.hpp"
#include "runtime/output/report/terminal_plots.hpp"
#include "runtime/output/report/text_derivation.hpp"

namespace rxn {
namespace {

using Ink = TextPage::Ink;

constexpr std::size_t most_equilibria = 12;
constexpr std::size_t most_absent = 3;
/// With more equilibria, what else is known of each is left to the working.
constexpr std::size_t most_answered = 6;
constexpr std::size_t most_rows = 15;
/// In parts of an expression; `equations` gives the longer ones.
constexpr std::size_t longest_formula = 45;

Ink ink_for(Stability stability) {
  return std::array{Ink::green, Ink::red, Ink::cyan, Ink::yellow}[static_cast<std::size_t>(stability)];
}

/// Gives whether it wrote any condition on the parameters.
bool write_points(TextPage& page, const Study& study) {
  std::vector<const Equilibrium*> points;
  for (const Equilibrium& point : study.equilibria.points) points.push_back(&point);
  const bool is_brief = points.size() > most_equilibria;
  if (is_brief) {
    std::ranges::stable_partition(
        points, [](const Equilibrium* point) { return point->verdict.stability != Stability::unstable; });
    points.resize(most_equilibria);
  }
  TextPage::Rows rows;
  for (const Equilibrium* point : points) {
    rows.push_back(
        {fmt::format("{}", fmt::join(phrases::state(study, *point, page, is_brief ? 0 : longest_formula), ", ")),
         page.painted(ink_for(point->verdict.stability), verdict_name(point->verdict)),
         phrases::eigenvalues(point->verdict, page)});
  }
  const auto aligned = page.align(rows);
  bool has_conditions = false;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Equilibrium& point = *points[i];
    if (aligned) {
      page.verbatim((*aligned)[i]);
    } else {
      page.line(rows[i][0], 2, 2);
      page.line(trim(rows[i][1] + "   " + rows[i][2]), 6, 2);
    }
    if (is_brief) continue;
    const std::string drift = phrases::drift(study.model(), point, page);
    if (!phrases::is_plain_to_see(point.verdict))
      page.line(page.painted(Ink::faint, "because " + phrases::reason(point.verdict)), 6, 2);
    if (!drift.empty()) page.line(drift, 6, 2);
    const auto general =
        point.formula ? phrases::behaviour(*point.formula, page, longest_formula) : std::vector<std::string>();
    if (!general.empty()) page.line(fmt::format("in general: {}", fmt::join(general, "; ")), 6, 2);
    has_conditions = has_conditions || !general.empty();
    for (const std::string& answer : points.size() <= most_answered
                                         ? phrases::answers(study, point, page, longest_formula, false)
                                         : std::vector<std::string>())
      page.line(answer, 6, 2);
  }
  if (is_brief)
    page.line(fmt::format("and {} more{}.", study.equilibria.points.size() - points.size(),
                          page.wording({"; {} lists them all", {Control::format("json")}})));
  return has_conditions;
}

bool write_absent(TextPage& page, const Study& study) {
  const auto absent = phrases::absent_formulas(study);
  bool has_written = false;
  for (const EquilibriumFormula* formula : absent.size() <= most_absent ? absent : decltype(absent)()) {
    if (std::ranges::any_of(formula->state, [&](const auto& entry) {
          return formula->in_short(entry.second).size() > longest_formula;
        }))
      continue;
    page.line(fmt::format("Only at other values: {}", fmt::join(phrases::state(study.model(), *formula, page), ", ")),
              2, 2);
    const auto general = phrases::behaviour(*formula, page, longest_formula);
    if (!general.empty()) page.line(fmt::format("{}", fmt::join(general, "; ")), 6, 2);
    has_written = true;
  }
  return has_written;
}

void write_equilibria(TextPage& page, const Study& study) {
  if (study.model().species.empty()) return;
  page.heading("Equilibria", phrases::completeness(study));
  for (const Family& family : study.equilibria.families) {
    page.line(phrases::family(family.conditions, family.dimension, page, family.region), 2, 2);
    page.line(phrases::attraction(study, family, page), 6, 2);
    for (const Invasion& each : study.derivation.outbreak ? std::vector<Invasion>() : family.invasions)
      page.line(phrases::invasion(study.model(), each, page, longest_formula), 6, 2);
  }
  const bool has_conditions = write_points(page, study);
  if (write_absent(page, study) || has_conditions)
    page.line(page.painted(Ink::faint, phrases::assumptions(study.derivation.formulas, &study.values, page)));
  for (const std::string& note : phrases::equilibrium_notes(study, page)) page.line(note);
}

void write_cycles(TextPage& page, const Study& study) {
  const Cycles& cycles = study.cycles;
  const std::string heading = phrases::cycles_heading(cycles);
  // Where one state attracts all runs, or an outbreak ends them, only Dulac's test is worth the room.
  const bool is_settled = study.global || study.derivation.outbreak;
  if (heading.empty() || (is_settled && cycles.found.empty() && !cycles.dulac)) return;
  page.heading(heading, phrases::cycles_standing(study));
  for (const Cycle& cycle : cycles.found) {
    page.line(trim(fmt::format("{}   {}   {}", phrases::cycle_period(cycles, cycle, page),
                               page.painted(ink_for(cycle.stability()), name_of(cycle.stability())),
                               phrases::multipliers(cycle.multipliers, page))),
              2, 6);
    page.line(phrases::cycle_ranges(study.model(), cycles.species, cycle, page), 6, 2);
    if (cycle.is_proved) page.line(page.painted(Ink::faint, phrases::cycle_proof(cycle, page)), 6, 2);
  }
  for (const std::string& note : phrases::cycle_notes(study, page)) page.line(note);
}

/// All of them, or else those that end largest.
std::vector<std::size_t> shown_species(const std::vector<double>& state) {
  std::vector<std::size_t> shown(state.size());
  std::iota(shown.begin(), shown.end(), 0);
  if (shown.size() <= most_rows) return shown;
  std::ranges::stable_sort(shown, std::greater(),
                           [&](std::size_t i) { return std::isnan(state[i]) ? 0 : std::abs(state[i]); });
  shown.resize(most_rows);
  return shown;
}

void write_run(TextPage& page, const Study& study) {
  const RunSummary& run = study.run;
  const std::vector<std::size_t> shown = shown_species(run.result.state);
  const bool has_ranges = run.trajectory.columns.size() == study.model().species.size();
  page.heading("Run", phrases::run_span(run, page));
  TextPage::Rows rows{{"", "start", "end"}};
  if (has_ranges) rows[0].insert(rows[0].end(), {"least", "greatest"});
  const std::span<const double> steady_state = study.steady_state();
  if (!steady_state.empty()) rows[0].emplace_back("steady state");
  for (std::string& title : rows[0]) title = page.painted(Ink::faint, title);
  const auto steady_value = [&](std::size_t i) {
    return std::ranges::count(run.fate.changing_sinks, i) > 0 ? "none" : page.number(steady_state[i]);
  };
  for (const std::size_t i : shown) {
    auto& row = rows.emplace_back(std::vector{page.math(study.model().species[i].symbol),
                                              page.number(study.values.start[i]), page.number(run.result.state[i])});
    if (has_ranges)
      row.insert(row.end(), {page.number(run.trajectory.range(i).low), page.number(run.trajectory.range(i).high)});
    if (!steady_state.empty()) row.push_back(steady_value(i));
  }
  if (!shown.empty()) page.table(rows);
  if (shown.size() < study.model().species.size()) {
    page.line(fmt::format("These are the {} largest of {} species{}.", shown.size(), study.model().species.size(),
                          page.wording({"; '{}' gives them all", {Control::command("simulate")}})));
  }
  for (const std::string& note : phrases::run_notes(study, page)) page.line(note);
}

}  // namespace

std::string report_text(const Study& study, TerminalStyle style, ReportExtras extras) {
  TextPage page(style);
  const Model& model = study.model();
  if (!model.title.empty()) page.heading(page.text(model.title));
  if (const std::string summary = phrases::summary(study, page); !summary.empty()) page.paragraph(summary);
  write_derivation(page, model, study.derivation, &study);
  write_equilibria(page, study);
  if (study.derivation.outbreak) {
    page.heading("Outbreak");
    for (const std::string& sentence : phrases::outbreak(model, *study.derivation.outbreak, page))
      page.line(sentence, 2, 2);
  }
  write_cycles(page, study);
  write_network(page, study.derivation, extras.working);
  write_run(page, study);
  if (extras.plots) write_terminal_plots(page, study);
  if (extras.working) write_working(page, study.derivation, &study);
  return page.take();
}

}  // namespace rxn
