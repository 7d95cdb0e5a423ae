#include "runtime/output/report/fit_report.hpp"

#include <fmt/format.h>

#include "runtime/output/figure/svg.hpp"
#include "runtime/output/report/fit_phrases.hpp"
#include "runtime/output/report/html_prose.hpp"
#include "runtime/output/report/json_parts.hpp"
#include "runtime/output/report/lesson_page.hpp"

namespace rxn {
namespace {

constexpr const char* interval_heading = "95% interval";

Json named_values(const Fit& fit, const std::vector<double>& values) {
  Json object = Json::object();
  for (std::size_t j = 0; j < values.size(); ++j)
    json_parts::append(object, fit.problem.unknowns[j].symbol.name(), values[j]);
  return object;
}

Json estimates_json(const Fit& fit) {
  static constexpr auto kinds = std::to_array<std::string_view>({"crossing", "bound", "open", "unsettled"});
  Json estimates = Json::object();
  for (std::size_t j = 0; j < fit.estimates.size(); ++j) {
    Json entry{{"value", fit.estimates[j].value}, {"interval", Json()}, {"ends", Json()}};
    for (std::size_t side = 0; side < 2 && fit.has_intervals; ++side) {
      const IntervalEnd& end = fit.estimates[j].interval[side];
      entry["interval"].push_back(end.has_value() ? Json(end.value) : Json());
      entry["ends"].push_back(kinds[static_cast<std::size_t>(end.kind)]);
    }
    json_parts::append(estimates, fit.problem.unknowns[j].symbol.name(), std::move(entry));
  }
  return estimates;
}

Json misfits_json(const Fit& fit) {
  static constexpr auto kinds =
      std::to_array<std::string_view>({"correlated", "uneven", "wider", "too_wide", "outlier"});
  Json misfits = Json::array();
  for (const Misfit& each : fit.misfits) {
    misfits.push_back({{"kind", kinds[static_cast<std::size_t>(each.kind)]},
                       {"of", each.observable.empty() ? Json() : Json(each.observable)},
                       {"size", each.size}});
  }
  return misfits;
}

std::string html_row(std::string_view tag, const std::vector<std::string>& cells) {
  std::string row = "<tr>";
  for (const std::string& cell : cells) row += fmt::format("<{0}>{1}</{0}>", tag, cell);
  return row + "</tr>\n";
}

}  // namespace

std::string fit_text(const Fit& fit, const TerminalStyle& style) {
  TextPage page(style);
  page.paragraph(phrases::fit_opening(fit, page));
  if (!fit.is_evaluation) {
    page.heading("Estimates");
    TextPage::Rows rows{{"", page.painted(TextPage::Ink::faint, "value"),
                         page.painted(TextPage::Ink::faint, fit.has_intervals ? interval_heading : ""), ""}};
    for (const auto& [name, value, interval, remark] : phrases::estimate_rows(fit, page))
      rows.push_back({name, value, interval, remark});
    page.table(rows);
  }
  page.heading(fit.is_evaluation ? "Score" : "Quality");
  TextPage::Rows figures;
  for (const auto& [name, value] : phrases::fit_figures(fit, page)) figures.push_back({name, value});
  page.table(figures);
  const std::vector<std::string> remarks = phrases::fit_remarks(fit, page);
  if (!remarks.empty()) page.heading("How far to trust it");
  for (const std::string& remark : remarks) page.line(remark, 2, 2);
  return page.take();
}

std::string fit_json(const Fit& fit, const Wording& wording) {
  const FitProblem& problem = fit.problem;
  Json json{{"format", json_parts::format_version},
            {"sum_of_squares", fit.score.sum_of_squares},
            {"negative_log_likelihood", fit.score.value},
            {"chi2", problem.is_petab ? Json(fit.chi_squared()) : Json()},
            {"aic", fit.is_evaluation ? Json() : Json(fit.aic())},
            {"spread", fit.score.shared_spread > 0 ? Json(fit.score.shared_spread) : Json()},
            {"values", fit.measurements.size()},
            {"from", problem.axis.has_dates ? Json(problem.axis.text_of(0)) : Json(problem.axis.origin)},
            {"estimates", estimates_json(fit)},
            {"unidentifiable", Json::array()},
            {"combinations", Json::array()},
            {"rivals", Json::array()},
            {"misfits", misfits_json(fit)},
            {"search", Json()}};
  for (std::size_t j = 0; j < fit.estimates.size(); ++j) {
    if (fit.is_unidentifiable(j)) json["unidentifiable"].push_back(problem.unknowns[j].symbol.name());
  }
  for (const Confounding& group : fit.confoundings) {
    for (const auto& [formula, value] : group.combinations)
      json["combinations"].push_back({{"formula", print(formula)}, {"value", value}});
  }
  for (const Rival& rival : fit.rivals)
    json["rivals"].push_back({{"values", named_values(fit, rival.values)}, {"deviance", rival.deviance}});
  if (!fit.is_evaluation)
    json["search"] = {{"starts", fit.search.starts.size()}, {"agreed", fit.agreeing}, {"converged", fit.has_converged}};
  const TextPage plain({{.wording = wording}});
  json["summary"] = phrases::fit_opening(fit, plain);
  json["rows"] = Json::array();
  for (const auto& [name, value, interval, remark] : phrases::estimate_rows(fit, plain))
    json["rows"].push_back(std::vector{name, value, interval, remark});
  json["remarks"] = phrases::fit_remarks(fit, plain);
  return json_parts::finished(json);
}

std::string fit_page(const Fit& fit, const Figure& picture, const Wording& wording) {
  const HtmlProse prose(wording);
  std::string estimates = html_row("th", {"", "value", fit.has_intervals ? interval_heading : "", ""});
  for (const auto& [name, value, interval, remark] : phrases::estimate_rows(fit, prose))
    estimates += html_row("td", {name, value, interval, remark});
  std::string figures;
  for (const auto& [name, value] : phrases::fit_figures(fit, prose)) figures += html_row("td", {name, value});
  std::string remarks;
  for (const std::string& remark : phrases::fit_remarks(fit, prose)) remarks += "<li>" + remark + "</li>\n";
  const auto section = [](std::string_view heading, std::string_view opening, const std::string& content,
                          std::string_view closing) {
    return content.empty()
               ? ""
               : fmt::format("<section>\n<h2>{}</h2>\n{}{}{}</section>\n", heading, opening, content, closing);
  };
  return page_about(*fit.problem.model, phrases::fit_opening(fit, prose),
                    section("The data and the model", "<figure>", svg_element(picture), "</figure>") +
                        section(fit.is_evaluation ? "The given values" : "Estimates", "<div class=\"wide\"><table>\n",
                                estimates, "</table></div>") +
                        section("Quality", "<table>\n", figures, "</table>") +
                        section("How far to trust it", "<ul>\n", remarks, "</ul>"));
}

}  // namespace rxn
