#include "runtime/output/report/lesson_sections.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "runtime/analysis/stability/stability.hpp"
#include "runtime/output/report/answer_phrases.hpp"
#include "runtime/output/report/cycle_phrases.hpp"
#include "runtime/output/report/delay_phrases.hpp"
#include "runtime/output/report/equilibrium_phrases.hpp"
#include "runtime/output/report/html_prose.hpp"
#include "runtime/output/report/model_phrases.hpp"
#include "runtime/output/report/run_phrases.hpp"
#include "runtime/output/report/signed_term.hpp"
#include "runtime/output/report/summary.hpp"
#include "runtime/output/report/working.hpp"

namespace rxn::lesson {
namespace {

constexpr std::size_t most_listed = 60;
constexpr std::size_t longest_shown = 120;

const HtmlProse html;

std::string paragraph(const std::string& content) { return "<p>" + content + "</p>\n"; }
std::string aside(const std::string& content) { return "<p class=\"aside\">" + content + "</p>\n"; }
std::string scrolling(const std::string& content) {
  return "<div class=\"wide\" tabindex=\"0\">" + content + "</div>\n";
}

std::string bullets(const std::vector<std::string>& items) {
  if (items.empty()) return "";
  const std::string rest =
      items.size() > most_listed ? fmt::format("<li>and {} more</li>", items.size() - most_listed) : "";
  return scrolling(fmt::format("<ul><li>{}</li>{}</ul>",
                               fmt::join(std::span(items).first(std::min(items.size(), most_listed)), "</li>\n<li>"),
                               rest));
}

std::string capitalised(std::string text) {
  text[0] = static_cast<char>(std::toupper(static_cast<unsigned char>(text[0])));
  return text;
}

std::string sentence(std::string text) { return capitalised(std::move(text)) + "."; }

std::string step_html(const working::Step& step) {
  std::string text = paragraph(step.words);
  const auto set_apart = [&](const std::string& markup) {
    text += scrolling("<p class=\"step\">" + HtmlProse::display_math(markup) + "</p>");
  };
  std::ranges::for_each(step.lines, set_apart);
  for (const auto& [name, entries] : step.matrices) {
    std::string rows;
    for (const auto& row : entries) rows += fmt::format("<mtr><mtd>{}</mtd></mtr>", fmt::join(row, "</mtd><mtd>"));
    set_apart(fmt::format("{}{}<mtable class=\"bracketed\">{}</mtable>", name, html.notation.sign(" = "), rows));
  }
  return text;
}

bool is_too_long(const Study& study) {
  std::size_t size = 0;
  for (const Expr& rate : study.derivation.system().rates) size += rate.size();
  return study.model().reactions.size() > most_listed || study.model().species.size() > most_listed ||
         size > most_listed * longest_shown;
}

/// A numbered row for each true reaction.
template <class Cells>
std::string reaction_table(const Study& study, Cells cells) {
  std::string rows;
  std::size_t number = 0;
  for (std::size_t r = 0; r < study.model().reactions.size() && !is_too_long(study); ++r) {
    const Reaction& reaction = study.model().reactions[r];
    if (reaction.law != Reaction::Law::equation)
      rows += fmt::format("<tr data-reaction=\"{}\"><th scope=\"row\">{}</th>{}</tr>\n", r, ++number, cells(reaction));
  }
  return rows.empty() ? "" : scrolling("<table class=\"reactions\">" + rows + "</table>");
}

/// The comment that ends the reaction's line.
std::string comment_on(const Reaction& reaction) {
  const Span span = reaction.origin.use.source != nullptr ? reaction.origin.use : reaction.origin.span;
  const std::string_view line = span.source == nullptr ? "" : span.source->line_text(span.line());
  const auto mark = line.find("# ");
  return mark == std::string_view::npos || line.substr(0, mark).find('"') != std::string_view::npos
             ? ""
             : html.text(line.substr(mark + 2));
}

std::string equilibrium_card(const Study& study, const Equilibrium& point) {
  std::string card = fmt::format("<h3><span class=\"verdict {}\">{}</span></h3>\n", name_of(point.verdict.stability),
                                 verdict_name(point.verdict));
  card += scrolling(
      fmt::format("<p class=\"state\">{}</p>", fmt::join(phrases::state(study, point, html, longest_shown), ", ")));
  if (!phrases::is_plain_to_see(point.verdict))
    card += paragraph(fmt::format("That is because {}.", phrases::reason(point.verdict)));
  std::vector<std::string> facts;
  if (!point.verdict.eigenvalues.empty())
    facts.push_back((point.verdict.shape == Shape::delayed ? "Rightmost roots: " : "Eigenvalues: ") +
                    phrases::eigenvalues(point.verdict, html));
  if (!point.drift.empty()) facts.push_back(phrases::drift(study.model(), point, html));
  for (const std::string& fact :
       point.formula ? phrases::behaviour(*point.formula, html, longest_shown) : std::vector<std::string>())
    facts.push_back("In general: " + fact);
  for (const std::string& answer : phrases::answers(study, point, html, longest_shown, true))
    facts.push_back(capitalised(answer));
  return "<div class=\"card\">" + card + bullets(facts) + "</div>\n";
}

}  // namespace

std::string summary(const Study& study) {
  const std::string text = phrases::summary(study, html);
  return text.empty() ? "" : paragraph(text);
}

std::string solution(const Study& study) {
  const std::vector<std::string> lines = phrases::solution(study.derivation, true, html, longest_shown);
  return lines.empty() ? "" : paragraph("These equations can be solved in closed form.") + bullets(lines);
}

std::string folded_working(const Study& study) {
  std::string text;
  for (const working::Part& part : working::parts(study.derivation, &study, html)) {
    text += "<details><summary>" + part.heading + "</summary>\n";
    for (const working::Step& step : part.steps) text += step_html(step);
    text += "</details>\n";
  }
  return text;
}

std::string reactions(const Study& study) {
  return reaction_table(study, [](const Reaction& reaction) {
    return fmt::format("<td>{}</td><td class=\"aside\">{}</td>",
                       HtmlProse::display_math(html.reaction_markup(reaction, true)), comment_on(reaction));
  });
}

std::string rates(const Study& study) {
  const std::string table = reaction_table(study, [](const Reaction& reaction) {
    return fmt::format("<td>{}</td><td>{}</td><td class=\"aside\">{}</td>",
                       html.inline_math(html.reaction_markup(reaction, false)),
                       HtmlProse::display_math(html.markup(reaction.flux)),
                       reaction.law == Reaction::Law::mass_action ? "" : "given in full");
  });
  return table.empty()
             ? ""
             : paragraph(
                   "By the law of mass action, a reaction happens at its constant times the amount of each reactant.") +
                   table;
}

std::string equations(const Study& study, Wording wording) {
  const Model& model = study.model();
  if (is_too_long(study))
    return paragraph(phrases::size(model) + " are too many to set out here." +
                     wording({" <code>{}</code> lists them.", {Control::command("equations")}}));
  std::string text;
  for (const Quantity& species : model.species) {
    const std::vector<Term>& terms = study.derivation.system().terms[species.symbol.index()];
    text += "<div class=\"equation\">" +
            HtmlProse::display_math(html.rate_markup(species.symbol) + html.notation.sign(" = ")) +
            "<div class=\"terms\">";
    for (const Term& term : terms) {
      const Reaction& reaction = model.reactions[term.reaction];
      if (reaction.law == Reaction::Law::equation) {
        text += fmt::format("<span data-reaction=\"{}\">{}</span>", term.reaction,
                            HtmlProse::display_math(html.markup(term.value)));
        continue;
      }
      const auto [sign, size] = signed_term(term.value, &term == terms.data(), html.notation);
      text += fmt::format(
          R"(<span class="signed">{}<span class="term" data-reaction="{}">{}<span class="brace"><i></i><i></i><i></i><i></i></span><small>{}</small></span></span>)",
          html.inline_math(sign), term.reaction, HtmlProse::display_math(size),
          html.inline_math(html.reaction_markup(reaction, false)));
    }
    const std::string remark = phrases::sink_remark(model, study.derivation, species.symbol.index(), html);
    text += fmt::format("{}<span class=\"aside\">{}{}{}</span></div></div>\n", terms.empty() ? html.number(0) : "",
                        html.text(species.label), species.label.empty() || remark.empty() ? "" : "; ", remark);
  }
  if (model.has_implicit_parts()) text += paragraph(phrases::implicit_remark(model));
  if (!model.parameters.empty())
    text += paragraph(fmt::format("Here {}.", join_words(phrases::parameter_values(model, study.values, html))));
  return scrolling(text);
}

std::string jacobian(const Study& study) {
  std::vector<Expr> active;
  for (const Quantity& species : study.model().species) {
    if (!study.derivation.sinks[species.symbol.index()]) active.push_back(species.symbol);
  }
  constexpr std::size_t largest_matrix = 12;
  if (active.empty() || active.size() > largest_matrix || is_too_long(study)) return "";
  const std::vector<Gradient>& slopes = study.derivation.model.jacobian();
  std::string heads = "<td></td>";
  std::string rows;
  for (const Expr& species : active) {
    heads += "<th scope=\"col\">" + html.math(species) + "</th>";
    rows += "<tr><th scope=\"row\">" + html.math(species) + "</th>";
    const Gradient& gradient = slopes[species.index()];
    for (const Expr& column : active) {
      const auto entry = std::ranges::find(gradient, column.index(), &Gradient::value_type::first);
      rows += "<td>" + HtmlProse::display_math(html.markup(entry == gradient.end() ? 0 : entry->second)) + "</td>";
    }
    rows += "</tr>\n";
  }
  return paragraph(
             "Each entry says how the rate of its row's species responds to a little more of its column's species.") +
         scrolling(
             fmt::format("<table class=\"matrix\"><thead><tr>{}</tr></thead><tbody>{}</tbody></table>", heads, rows)) +
         bullets(phrases::delayed_slopes(study.derivation, html));
}

std::string conserved(const Study& study) {
  std::vector<std::string> items =
      is_too_long(study) ? std::vector<std::string>() : phrases::laws(study.derivation, &study, html);
  for (std::size_t i = 0; i < study.derivation.integrals.size(); ++i) {
    items.push_back(fmt::format("{} <span class=\"aside\">{}</span>", html.math(study.derivation.integrals[i].value),
                                phrases::integral_remark(study.derivation, &study, i, html)));
  }
  return items.empty()
             ? ""
             : paragraph("The equations keep each of these at the value that it starts with.") + bullets(items);
}

std::string nullclines(const Study& study) {
  const std::vector<std::string> lines = phrases::nullclines(study.model(), study.derivation, html);
  if (lines.empty()) return "";
  return paragraph(
             "On a nullcline one species stops changing for a moment. Where the nullclines of the two species cross, "
             "both do.") +
         bullets(lines);
}

std::string equilibria(const Study& study, Wording wording) {
  if (study.model().species.empty()) return "";
  std::string text = paragraph("<strong>" + sentence(phrases::completeness(study)) + "</strong>");
  for (const std::string& note : phrases::equilibrium_notes(study, HtmlProse(wording))) text += paragraph(note);
  for (const Family& family : study.equilibria.families) {
    std::vector facts{sentence(phrases::attraction(study, family, html))};
    if (study.derivation.outbreak) {
      std::ranges::move(phrases::outbreak(study.model(), *study.derivation.outbreak, html), std::back_inserter(facts));
    } else {
      for (const Invasion& each : family.invasions)
        facts.push_back(sentence(phrases::invasion(study.model(), each, html, longest_shown)));
    }
    text += "<div class=\"card\">" +
            paragraph(phrases::family(family.conditions, family.dimension, html, family.region) + ".") +
            bullets(facts) + "</div>\n";
  }
  const std::vector<Equilibrium>& points = study.equilibria.points;
  for (const Equilibrium& point : std::span(points).first(std::min(points.size(), most_listed)))
    text += equilibrium_card(study, point);
  if (points.size() > most_listed) {
    const std::size_t others = points.size() - most_listed;
    text += paragraph(wording({fmt::format("<code>{{}}</code> lists the other {}.", others),
                               {Control::format("json")},
                               fmt::format("There are {} more.", others)}));
  }
  const auto has_conditions = [](const Equilibrium& point) {
    return point.formula && !phrases::behaviour(*point.formula, html, longest_shown).empty();
  };
  if (std::ranges::any_of(std::span(points).first(std::min(points.size(), most_listed)), has_conditions))
    text += aside(phrases::assumptions(study.derivation.formulas, &study.values, html));
  return text;
}

std::string cycles(const Study& study, Wording wording) {
  const Cycles& all = study.cycles;
  if (phrases::cycles_heading(all).empty()) return "";
  std::string text = paragraph("<strong>" + sentence(phrases::cycles_standing(study)) + "</strong>");
  for (const Cycle& cycle : all.found) {
    std::vector facts{phrases::cycle_ranges(study.model(), all.species, cycle, html)};
    if (!cycle.multipliers.logarithms.empty())
      facts.push_back("Floquet " + phrases::multipliers(cycle.multipliers, html));
    if (cycle.is_proved) facts.push_back("Its existence is " + phrases::cycle_proof(cycle, html));
    text += fmt::format("<div class=\"card\"><h3><span class=\"verdict {0}\">{0}</span>, {1}</h3>\n{2}</div>\n",
                        name_of(cycle.stability()), phrases::cycle_period(all, cycle, html), bullets(facts));
  }
  for (const std::string& note : phrases::cycle_notes(study, HtmlProse(wording))) text += paragraph(note);
  return text;
}

std::string network(const Study& study) {
  const std::vector<std::string> sentences = phrases::network(study.derivation, true);
  return sentences.empty() ? "" : paragraph(fmt::format("{}", fmt::join(sentences, " ")));
}

std::string run(const Study& study, Wording wording) {
  return paragraph(fmt::format("The run goes from {}. {}", phrases::run_span(study.run, html),
                               fmt::join(phrases::run_notes(study, HtmlProse(wording)), " ")));
}

}  // namespace rxn::lesson
