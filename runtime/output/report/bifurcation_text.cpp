#include "runtime/output/report/bifurcation_text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "runtime/analysis/stability/stability.hpp"
#include "runtime/output/report/cycle_point_phrases.hpp"
#include "runtime/output/report/equilibrium_phrases.hpp"
#include "runtime/output/report/special_point_phrases.hpp"

namespace rxn {
namespace {

std::string stretch_sentence(const Stretch& stretch, const Prose& prose) {
  std::vector<std::string> parts;
  std::size_t last = 0;
  for (std::size_t i = 0; i < stretch.counts.size(); ++i) {
    if (stretch.counts[i] > 0)
      parts.push_back(fmt::format("{} {}", last = stretch.counts[i], name_of(static_cast<Stability>(i))));
  }
  return fmt::format(
      "From {} to {}: {}{}.", prose.inline_math(phrases::cut_markup(stretch.range.low, prose)),
      prose.inline_math(phrases::cut_markup(stretch.range.high, prose)),
      parts.empty() ? "no isolated equilibrium" : join_words(parts) + (last == 1 ? " equilibrium" : " equilibria"),
      stretch.standing <= Standing::computed ? "" : " found");
}

std::string unexplained_change(const Bifurcation& diagram, const Stretch& above, const Prose& prose) {
  if (!above.start_within) {
    return fmt::format("At {} the counts change in a way that was not identified.",
                       prose.equality({prose.markup(diagram.parameter), phrases::cut_markup(above.range.low, prose)}));
  }
  return fmt::format("The counts that were found change somewhere between {} and {}.",
                     prose.inline_math(phrases::cut_markup(above.start_within->low, prose)),
                     prose.inline_math(phrases::cut_markup(above.start_within->high, prose)));
}

std::string how_counts_are_known(const Bifurcation& diagram, Wording wording) {
  if (diagram.standing() <= Standing::computed) {
    return fmt::format(
        "The counts are proved{}, apart from single values: each value at which one can change was found "
        "exactly. The branches were followed numerically.",
        diagram.standing() == Standing::proved ? "" : " with an irrational constant rounded to 16 digits");
  }
  if (diagram.obstacle == Bifurcation::Obstacle::delays) {
    return fmt::format(
        "With delays, stability comes from the rightmost characteristic roots at {} points of the branches, "
        "so a brief change could be missed. Cycles are not followed.",
        diagram.values_sampled);
  }
  std::string why = "an equilibrium is degenerate or lies on a corner";
  if (diagram.obstacle == Bifurcation::Obstacle::not_algebraic) why = "the rates are not ratios of polynomials";
  if (diagram.obstacle == Bifurcation::Obstacle::over_budget)
    why = "the exact method ran out of work" + wording({" (a higher {} allows more)", {Control::option("effort")}});
  return fmt::format(
      "The counts that say \"found\" are not proved, as {}. They come from {} values and the branches through "
      "them, so an equilibrium or a change could be missed.",
      why, diagram.values_sampled);
}

}  // namespace

std::vector<std::string> bifurcation_sentences(const Model& model, const Bifurcation& diagram, const Prose& prose) {
  std::vector<std::string> sentences;
  if (const auto plain = diagram.without_idle_hopf_points()) {
    sentences = bifurcation_sentences(model, *plain, prose);
    sentences.push_back(fmt::format("At {} more Hopf points, a state that is unstable stays so{}.",
                                    diagram.points.size() - plain->points.size(),
                                    prose.wording({"; {} lists them", {Control::format("json")}})));
    return sentences;
  }
  const bool is_forced = diagram.cycles.forcing_period > 0;
  if (is_forced)
    sentences.push_back(
        fmt::format("The rates repeat with a period of {}, so the model has periodic responses in place of equilibria.",
                    prose.number(diagram.cycles.forcing_period)));
  const auto of_cycles = phrases::cycle_points(model, diagram, prose);
  auto next = of_cycles.begin();
  for (const Stretch& stretch : diagram.stretches) {
    for (const SpecialPoint& point : diagram.points) {
      if (point.value == stretch.range.low) sentences.push_back(phrases::special_point(model, diagram, point, prose));
    }
    const bool has_point = std::ranges::count(diagram.points, stretch.range.low, &SpecialPoint::value) > 0;
    if (!stretch.is_start_explained && !has_point) sentences.push_back(unexplained_change(diagram, stretch, prose));
    for (; next != of_cycles.end() && next->first <= stretch.range.low; ++next) sentences.push_back(next->second);
    if (!is_forced) sentences.push_back(stretch_sentence(stretch, prose));
    for (; next != of_cycles.end() && next->first < stretch.range.high; ++next) sentences.push_back(next->second);
  }
  if (!is_forced) sentences.push_back(how_counts_are_known(diagram, prose.wording));
  std::ranges::move(phrases::cycle_summary(diagram, prose), std::back_inserter(sentences));
  if (diagram.has_totals) sentences.emplace_back("Only states with the starting totals are counted.");
  if (diagram.has_families)
    sentences.emplace_back(
        "At values that were tried there are also families of equilibria, which are not counted or drawn.");
  if (diagram.lost_a_branch)
    sentences.emplace_back("A branch could not be followed to its end, so it is drawn only in part, or not at all.");
  if (!model.events.empty()) sentences.emplace_back("The model's events are left out.");
  for (const Angle& angle : diagram.angles) sentences.push_back(phrases::angle_note(model, angle, prose));
  if (diagram.has_changing_period)
    sentences.emplace_back("The rates are periodic in a variable, and the counts are for one period of it.");
  if (!diagram.likely_amounts.empty()) sentences.push_back(phrases::amounts_note(model, diagram.likely_amounts, prose));
  return sentences;
}

std::string bifurcation_text(const Model& model, const Bifurcation& diagram, TerminalStyle style) {
  TextPage page(style);
  if (!model.title.empty()) page.heading(page.text(model.title));
  page.heading(fmt::format("As {}{} rises", diagram.parameter.is(Role::species) ? "the starting amount of " : "",
                           page.math(diagram.parameter)));
  for (const std::string& sentence : bifurcation_sentences(model, diagram, page)) page.line(sentence, 2, 2);
  return page.take();
}

}  // namespace rxn
