#include "runtime/output/report/fit_phrases.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>

namespace rxn::phrases {
namespace {

std::string unknown_name(const Fit& fit, std::size_t unknown, const Prose& prose) {
  return prose.text(input_name(fit.problem.unknowns[unknown].symbol));
}

std::string at_most_some(std::vector<std::string> words) {
  constexpr std::size_t most = 10;
  if (words.size() > most) {
    const std::size_t rest = words.size() - most + 1;
    words.resize(most);
    words.back() = fmt::format("{} more", rest);
  }
  return join_words(words);
}

/// Enough to tell the value from the ends of its interval.
int digits_for(const Estimate& estimate) {
  constexpr int usual = 4, most = 10;
  const auto& [low, high] = estimate.interval;
  if (!low.has_value() || !high.has_value() || !(high.value > low.value) || estimate.value == 0) return usual;
  return std::clamp(static_cast<int>(std::ceil(std::log10(std::abs(estimate.value) / (high.value - low.value)))) + 2,
                    usual, most);
}

std::string interval_words(const Estimate& estimate, bool stays_positive, const Prose& prose) {
  using enum IntervalEnd::Kind;
  const auto& [low, high] = estimate.interval;
  const auto end = [&](const IntervalEnd& each) {
    return each.has_value() ? prose.number(each.value, digits_for(estimate)) : "?";
  };
  if (low.kind == open && high.kind == open) return stays_positive ? "any positive value" : "any value";
  if (low.kind == open) return "up to " + end(high);
  return high.kind == open ? end(low) + " or more" : end(low) + " to " + end(high);
}

std::string remark_on(const Fit& fit, std::size_t unknown) {
  const Estimate& estimate = fit.estimates[unknown];
  if (fit.is_unidentifiable(unknown)) return "not identifiable";
  if (fit.is_evaluation) return "";
  if (estimate.is_at_bound) return "at its bound";
  if (estimate.has_run_off) return estimate.is_near_zero ? "as good as zero" : "any larger value fits as well";
  const auto bounds = std::ranges::count(estimate.interval, IntervalEnd::Kind::bound, &IntervalEnd::kind);
  return bounds == 0 ? "" : (bounds == 1 ? "the interval meets a bound" : "the interval meets both bounds");
}

std::string noise_words(const Fit& fit) {
  if (fit.problem.is_petab) return "";
  const Noise noise = fit.problem.observables.front().noise;
  if (noise.distribution == Noise::Distribution::poisson) return ", as Poisson counts";
  return noise.transformation == Noise::Transformation::log ? ", by least squares on their logarithms"
                                                            : ", by least squares";
}

std::string search_remark(const Fit& fit, const Prose& prose) {
  const std::size_t starts = fit.search.starts.size();
  const std::string more =
      prose.text(prose.wording({"; {} tries more", {Control::option("starts", std::to_string(4 * starts))}}));
  if (fit.agreeing == 0)
    return fmt::format(
        "None of the {} reached this fit; it was found from a poorer one. A better one may well exist{}.",
        counted(starts, "start"), more);
  const std::string count =
      fmt::format("{} of {} reached this fit, and none a better one", fit.agreeing, counted(starts, "start"));
  if (fit.search.is_over_budget || fit.agreeing == 1)
    return fmt::format("{}. That is few, so a better one may well exist{}.", count, more);
  return count + ". That does not prove it the best.";
}

std::string confounding_remark(const Fit& fit, const Confounding& group, const Prose& prose) {
  std::vector<std::string> names;
  for (const std::size_t j : group.unknowns) names.push_back(unknown_name(fit, j, prose));
  if (group.fixed == 0)
    return fmt::format("Near these values nothing that was measured depends on {}, so the data say nothing of {}.",
                       at_most_some(names), names.size() == 1 ? "it" : "them");
  std::vector<std::string> fixed;
  for (const auto& [formula, value] : group.combinations)
    fixed.push_back(prose.equality({prose.markup(formula), prose.number_markup(value)}));
  if (const std::size_t rest = group.fixed - fixed.size(); rest > 0) {
    fixed.push_back(counted(rest, fixed.empty() ? "combination" : "further combination") +
                    (rest == 1 ? " that is" : " that are") + " no plain product or sum");
  }
  const std::size_t free = group.unknowns.size() - group.fixed;
  return fmt::format("The data cannot tell {} apart: they fix only {}. Give {} of these a known value.",
                     at_most_some(names), at_most_some(fixed), free == 1 ? "one" : std::to_string(free));
}

std::string rival_remark(const Fit& fit, const Rival& rival, const Prose& prose) {
  std::vector<std::string> values;
  for (std::size_t j = 0; j < rival.values.size(); ++j) {
    constexpr double alike = 0.01;
    if (std::abs(rival.values[j] - fit.estimates[j].value) > alike * std::abs(rival.values[j]))
      values.push_back(unknown_name(fit, j, prose) + " = " + prose.number(rival.values[j]));
  }
  if (rival.is_alias)
    return "Cycles that turn more often between the samples fit equally well; this is the slowest that was found.";
  return fmt::format("Another fit, outside these intervals, is {}: {}.",
                     rival.deviance < same_optimum ? "just as good" : "too nearly as good to reject",
                     at_most_some(values));
}

std::string misfit_remark(const Fit& fit, const Misfit& misfit, const Prose& prose) {
  const std::string of = misfit.observable.empty() ? "" : " of " + prose.text(misfit.observable);
  const std::string size = prose.number(misfit.size, 2);
  const bool is_plain = fit.problem.observables.front().noise.transformation == Noise::Transformation::none &&
                        std::ranges::all_of(fit.measurements, [](const Measurement& each) { return each.value > 0; });
  const std::string try_log =
      is_plain ? prose.text(prose.wording({"; {} may suit", {Control::option("noise", "log")}})) : "";
  switch (misfit.kind) {
    case Misfit::Kind::correlated:
      return fmt::format(
          "The residuals{} are not independent noise: neighbours in time correlate at {}. The model misses "
          "something, and the intervals are likely too narrow.",
          of, size);
    case Misfit::Kind::uneven:
      return fmt::format(
          "The residuals{} are {} times as wide where its values are {}, but the noise is taken to be even{}.", of,
          prose.number(std::max(misfit.size, 1 / misfit.size), 2), misfit.size > 1 ? "large" : "small",
          misfit.size > 1 ? try_log : "");
    case Misfit::Kind::wider:
      return fmt::format("The residuals{} are {} times as wide as those of {}, but all columns share one spread{}.", of,
                         size, prose.text(misfit.other), try_log);
    case Misfit::Kind::too_wide:
      return fmt::format("The residuals are {} times as wide as {}{}.", size,
                         fit.problem.is_petab ? "their noise formulas allow" : "Poisson counts would scatter",
                         fit.is_evaluation ? "" : ", so the intervals are too narrow");
    default:
      return fmt::format("The value{} in row {} is off by {} times the usual residual; check it.", of,
                         fit.measurements[misfit.measurement].place.line(), size);
  }
}

void add_interval_remarks(const Fit& fit, const Prose& prose, std::vector<std::string>& remarks) {
  const auto is_unsettled = [](const Estimate& each) {
    return std::ranges::count(each.interval, IntervalEnd::Kind::unsettled, &IntervalEnd::kind) > 0;
  };
  if (std::ranges::any_of(fit.estimates, is_unsettled)) {
    remarks.push_back("An end marked ? was not found, as runs failed or the budget ended" +
                      prose.text(prose.wording({"; a higher {} allows more", {Control::option("effort")}})) + ".");
  }
  // Below this, a straight line's intervals of this kind cover less than nine times in ten.
  const std::size_t few = 5 + 3 * fit.estimates.size();
  const bool estimates_spread =
      fit.score.shared_spread > 0 || std::ranges::any_of(fit.problem.observables, [&](const Observable& each) {
        return std::ranges::count(fit.problem.unknowns, each.spread.value_or(0), &Unknown::symbol) > 0;
      });
  if (fit.score.is_exact) {
    remarks.emplace_back(
        "The model meets the data to within the error of its runs, so the intervals show no real noise.");
  } else if (estimates_spread && fit.measurements.size() < few) {
    remarks.push_back(
        fmt::format("With only {} for {}, the spread is itself uncertain, and the intervals cover less than 95%.",
                    counted(fit.measurements.size(), "value"), counted(fit.estimates.size(), "unknown")));
  }
}

}  // namespace

std::string fit_opening(const Fit& fit, const Prose& prose) {
  const FitProblem& problem = fit.problem;
  std::vector<std::string> measured;
  std::set<std::string> seen;
  for (const Observable& each : problem.observables) {
    if (seen.insert(each.name).second) measured.push_back(prose.text(each.name));
  }
  std::string text =
      fmt::format("{} {} of {}{}", fit.is_evaluation ? "The given values are scored against" : "Fitted to",
                  counted(fit.measurements.size(), "value"), at_most_some(measured), noise_words(fit));
  if (problem.experiments.size() > 1) text += fmt::format(", in {} experiments", problem.experiments.size());
  text += '.';
  if (problem.axis.origin != 0 || problem.axis.has_dates)
    text += fmt::format(" The model starts at {}{}.", problem.axis.text_of(0),
                        problem.axis.has_dates ? ", and its time is in days" : "");
  if (problem.has_usual_unknowns && !fit.is_evaluation) {
    const bool has_starts =
        std::ranges::any_of(problem.unknowns, [](const Unknown& each) { return each.symbol.is(Role::species); });
    std::vector<std::string> held;
    for (const Quantity& each : problem.model->parameters) {
      if (each.value.value_or(0).is_constant() &&
          std::ranges::count(problem.unknowns, each.symbol, &Unknown::symbol) == 0)
        held.push_back(prose.text(each.name()));
    }
    text += fmt::format(" Every constant of the rates is estimated{}{}{}.",
                        has_starts ? ", and the starts of the measured species" : "",
                        held.empty() ? "" : ", but not " + at_most_some(held),
                        prose.text(prose.wording({"; {} chooses others", {Control::option("estimate")}})));
  }
  return text;
}

std::vector<EstimateRow> estimate_rows(const Fit& fit, const Prose& prose) {
  std::vector<EstimateRow> rows;
  for (std::size_t j = 0; j < fit.estimates.size(); ++j) {
    const Estimate& estimate = fit.estimates[j];
    rows.push_back({unknown_name(fit, j, prose), prose.number(estimate.value, digits_for(estimate)),
                    fit.has_intervals ? interval_words(estimate, fit.problem.unknowns[j].is_logarithmic, prose) : "",
                    remark_on(fit, j)});
  }
  return rows;
}

std::vector<std::pair<std::string, std::string>> fit_figures(const Fit& fit, const Prose& prose) {
  constexpr int digits = 6;
  const bool is_log = fit.problem.observables.front().noise.transformation != Noise::Transformation::none;
  std::vector<std::pair<std::string, std::string>> figures;
  if (fit.score.shared_spread > 0) {
    figures.emplace_back(is_log ? "Sum of squares, of the logarithms" : "Sum of squares",
                         prose.number(fit.score.sum_of_squares, digits));
    if (!fit.score.is_exact) figures.emplace_back("Spread of the noise", prose.number(fit.score.shared_spread));
  } else {
    figures.emplace_back(fit.problem.is_petab ? "Chi-squared" : "Deviance", prose.number(fit.chi_squared(), digits));
  }
  figures.emplace_back("Negative log-likelihood", prose.number(fit.score.value, digits));
  if (!fit.is_evaluation)
    figures.emplace_back("AIC, with " + counted(fit.count_of_parameters(), "parameter"),
                         prose.number(fit.aic(), digits));
  return figures;
}

std::vector<std::string> fit_remarks(const Fit& fit, const Prose& prose) {
  std::vector<std::string> remarks;
  if (!fit.is_evaluation) remarks.push_back(search_remark(fit, prose));
  if (!fit.has_converged) {
    remarks.push_back("The fit was still improving when its budget ended" +
                      prose.text(prose.wording({"; a higher {} allows more", {Control::option("effort")}})) + ".");
  }
  if (fit.is_undersampled)
    remarks.emplace_back(
        "The run swings up or down more often than the data were taken, so the data cannot show its cycles.");
  for (std::size_t j = 0; j < fit.estimates.size(); ++j) {
    if (!fit.estimates[j].would_be_negative) continue;
    const bool may_be_negative =
        !fit.problem.is_petab && !fit.problem.model->quantity(fit.problem.unknowns[j].symbol).is_amount;
    remarks.push_back(fmt::format("The fit would be better with {} below zero{}.", unknown_name(fit, j, prose),
                                  may_be_negative
                                      ? ". It is kept positive because it started so; a negative start frees it"
                                      : ", where it cannot be"));
  }
  for (const Rival& rival : fit.rivals) remarks.push_back(rival_remark(fit, rival, prose));
  for (const Confounding& group : fit.confoundings) remarks.push_back(confounding_remark(fit, group, prose));
  constexpr std::size_t most_misfits = 5;
  for (const Misfit& misfit : std::span(fit.misfits).first(std::min(most_misfits, fit.misfits.size())))
    remarks.push_back(misfit_remark(fit, misfit, prose));
  if (fit.has_intervals) add_interval_remarks(fit, prose, remarks);
  return remarks;
}

}  // namespace rxn::phrases
