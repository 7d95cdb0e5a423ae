#include "runtime/output/report/lesson_page.hpp"

#include <fmt/format.h>

#include "lang/support/unicode.hpp"
#include "runtime/output/figure/svg.hpp"
#include "runtime/output/report/cycle_phrases.hpp"
#include "runtime/output/report/lesson_assets.hpp"
#include "runtime/output/report/lesson_sections.hpp"
#include "runtime/output/report/model_phrases.hpp"

namespace rxn {
namespace {

std::string pictures(const std::vector<Figure>& figures) {
  std::string text;
  for (const Figure& figure : figures)
    text += fmt::format("<figure>{}<figcaption>{}</figcaption></figure>\n", svg_element(figure),
                        xml_escaped(figure.caption));
  return text;
}

}  // namespace

std::string lesson_style() { return std::string(lesson_assets().front().text) + svg_theme(); }

std::string lesson_page(const Study& study, const std::vector<Figure>& figures, Wording wording) {
  const Model& model = study.model();
  std::string body = lesson::summary(study);
  const auto section = [&](std::string_view heading, const std::string& content, std::string_view opening = "") {
    if (!content.empty()) body += fmt::format("<section>\n<h2>{}</h2>\n{}{}</section>\n", heading, opening, content);
  };
  const std::string reactions = lesson::reactions(study);
  section("The reactions", reactions);
  section("The rate of each reaction", lesson::rates(study));
  section("The equations", lesson::equations(study, wording),
          reactions.empty() ? ""
                            : "<p>Each reaction adds a term for every species that it changes: its rate, times how "
                              "many it makes or uses up.</p>\n");
  section("The solution", lesson::solution(study));
  section("The Jacobian", lesson::jacobian(study));
  section("Conserved quantities", lesson::conserved(study));
  section("Nullclines", lesson::nullclines(study));
  section(
      "Equilibria", lesson::equilibria(study, wording),
      study.model().has_delayed_rates()
          ? "<p>At an equilibrium no rate changes the state. The roots of the characteristic equation, which has both "
            "the present and the delayed slopes, tell whether a small push dies out or grows.</p>\n"
          : "<p>At an equilibrium no rate changes the state. The Jacobian's eigenvalues there tell whether a small "
            "push "
            "dies out or grows.</p>\n");
  section(
      phrases::cycles_heading(study.cycles), lesson::cycles(study, wording),
      study.cycles.found.empty()
          ? ""
          : "<p>A cycle comes back to where it was after each period. Its Floquet multipliers are the "
            "factors by which one turn changes a small push, so it is stable if all are smaller than 1 in size.</p>\n");
  section("The working", lesson::folded_working(study), "<p>Try each part by hand first, and then open it.</p>\n");
  section("The pictures", lesson::run(study, wording) + pictures(figures) + lesson::network(study));
  return page_about(model, phrases::size(model) + ".", body);
}

std::string page_about(const Model& model, const std::string& subtitle, const std::string& body) {
  const std::string title = xml_escaped(
      model.title.empty() ? std::filesystem::path(model.sources.front()->name()).stem().string() : model.title);
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>{0}</title>
<style>
{1}</style>
</head>
<body>
<main class="lesson">
<h1>{0}</h1>
<p class="aside">{2}</p>
{3}</main>
</body>
</html>
)",
                     title, lesson_style(), subtitle, body);
}

}  // namespace rxn
