#include "runtime/output/report/equilibrium_phrases.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <numbers>

#include "lang/support/decimal.hpp"
#include "lang/symbolic/transform.hpp"

namespace rxn::phrases {
namespace {

using Outcome = Conditions::Outcome;

/// Enough to tell every equilibrium from the others.
int digits_needed(const Equilibria& equilibria, const Equilibrium& point) {
  constexpr int most_digits = 16;
  int digits = 4;
  for (const Equilibrium& other : equilibria.points) {
    const auto looks_alike = [&](const auto& a, const auto& b) {
      return std::abs(a.value_or(0) - b.value_or(0)) <= std::abs(a.value_or(0)) * std::pow(10.0, 1 - digits);
    };
    while (&other != &point && digits < most_digits && std::ranges::equal(point.state, other.state, looks_alike))
      ++digits;
  }
  return digits;
}

Expr shortened(double value) { return Expr::from_double(rounded_to_digits(value, 4)); }

/// The rounding of an irrational constant is shown as any other value is, and not with all its digits.
Expr with_short_numbers(const Expr& expr) {
  constexpr std::size_t longest_exact_bits = 44;
  std::vector<Expr> terms;
  for (const Expr& term : expr.terms()) {
    const bool is_long = term.value().denominator().bits() > longest_exact_bits;
    terms.push_back(is_long ? shortened(term.value().to_double()) * term.without_coefficient() : term);
  }
  return sum(std::move(terms));
}

std::vector<std::string> changed_by_events(const Study& study, const Prose& prose) {
  std::vector<std::string> changed;
  for (const Event& event : study.model().events) {
    for (const Assignment& assignment : event.assignments) {
      if (!assignment.target.is(Role::parameter)) continue;
      std::string text = prose.equality(
          {prose.markup(assignment.target), prose.number_markup(study.values.at_start(assignment.target))});
      if (std::ranges::count(changed, text) == 0) changed.push_back(std::move(text));
    }
  }
  return changed;
}

std::string why_none(const Study& study, const Prose& prose) {
  if (const auto& one_way = study.equilibria.one_way) {
    const Expr& species = study.model().species[one_way->first].symbol;
    return fmt::format("{} is always {}, so {} never stops {}.", prose.inline_math(prose.rate_markup(species)),
                       one_way->second > 0 ? "positive" : "negative", prose.math(species),
                       one_way->second > 0 ? "rising" : "falling");
  }
  const bool has_amounts = std::ranges::any_of(study.model().species, &Quantity::is_amount);
  return fmt::format("The rates are never all zero at once{}{}.", has_amounts ? " while no amount is negative" : "",
                     study.laws.empty() ? "" : ", with these totals");
}

}  // namespace

std::string completeness(const Study& study) {
  const Equilibria& equilibria = study.equilibria;
  const bool is_empty = equilibria.points.empty() && equilibria.families.empty() && !study.rest_point;
  const std::string scope = std::string(study.laws.empty() ? "" : " with these totals") +
                            (equilibria.angles.empty() || is_empty ? "" : " within one turn");
  switch (equilibria.standing()) {
    case Standing::proved: return (is_empty ? "proved: there are none" : "proved: there are no others") + scope;
    case Standing::unknown: return is_empty ? "not sought" : "only the one that the run reaches was sought";
    default:
      return (is_empty ? "none found, but not proved: there may be some" : "not proved: there may be others") + scope;
  }
}

std::string angle_note(const Model& model, const Angle& angle, const Prose& prose) {
  const Expr& symbol = model.species[angle.species].symbol;
  const double half_turns = angle.turn / (2 * std::numbers::pi);
  const bool is_whole = std::abs(half_turns - std::round(half_turns)) < 1e-12;
  const Expr half = is_whole ? Expr::from_double(std::round(half_turns)) * Expr::pi() : shortened(angle.turn / 2);
  return fmt::format("The rates repeat when {} moves by {}, so it is taken as an angle from {} to {}.",
                     prose.math(symbol), prose.math(2 * half), prose.math(-half), prose.math(half));
}

std::string amounts_note(const Model& model, const std::vector<std::size_t>& species, const Prose& prose) {
  std::vector<std::string> shown;
  std::vector<std::string> typed;
  for (const std::size_t i : species) {
    shown.push_back(prose.math(model.species[i].symbol));
    typed.push_back(model.species[i].name());
  }
  const bool is_one = species.size() == 1;
  return fmt::format(
      "{} {} given by {}, and so may be negative. If {}, add the line '{}' to keep only the states with "
      "no negative amount.",
      join_words(shown), is_one ? "is" : "are", is_one ? "an equation" : "equations",
      is_one ? "it is an amount" : "they are amounts", prose.text(fmt::format("species {}", fmt::join(typed, ", "))));
}

Advice effort_advice(const std::string& limit) {
  return {fmt::format("A higher {{}}, such as {{}}, raises the limit of {}.", limit),
          {Control::option("effort"), Control::option("effort", "10")},
          fmt::format("The limit is {}.", limit)};
}

std::string reason(const PolishedRest& rest) {
  using enum PolishedRest::Finding;
  switch (rest.finding) {
    case returns: return "its slowest disturbances decay, and two runs from nearby came back to it";
    case grows: return "an eigenvalue has a positive real part";
    case no_eigenvalue: return "no eigenvalue could be confirmed";
    case zero_eigenvalue: return "a real part cannot be told from zero, as on a family of equilibria";
    case absent_species: return "some species stay at zero throughout, and a trace of them might multiply";
    default: return "a run from nearby was not seen to come back";
  }
}

std::string rest_point_note(const PolishedRest& rest, const Prose& prose) {
  const bool has_values = !rest.verdict.eigenvalues.empty();
  const bool is_decided = rest.verdict.stability != Stability::undecided;
  const std::string_view which = rest.finding == PolishedRest::Finding::grows ? "found" : "nearest to zero";
  return fmt::format(
      "The run comes to rest at a steady state, which Newton's method has polished. {}: {}.{} This is computed, not "
      "proved.",
      is_decided ? fmt::format("It is {}", name_of(rest.verdict.stability)) : "Its stability is undecided",
      reason(rest),
      has_values ? fmt::format(" The eigenvalues {} are {}.", which, eigenvalues(rest.verdict, prose)) : "");
}

std::vector<std::string> equilibrium_notes(const Study& study, const Prose& prose) {
  const Equilibria& equilibria = study.equilibria;
  std::vector<std::string> notes;
  if (study.rest_point) notes.push_back(rest_point_note(*study.rest_point, prose));
  const std::string searched =
      equilibria.points.empty() ? "a search was made instead" : "these come from a search. Each was then verified";
  switch (equilibria.completeness) {
    case Completeness::depends_on_time: return {"The rates depend on the time, so no state need stay at rest."};
    case Completeness::implicit:
      return {
          "Listing them is not supported with fast reactions, or with an algebraic rule that is not linear in its "
          "unknown."};
    case Completeness::too_large:
      if (study.steady_state().empty()) notes.emplace_back("No steady state is known from the run.");
      notes.push_back(fmt::format("The model is too large to list every equilibrium and its stability. {}",
                                  prose.wording(effort_advice(study.equilibria.passed_limit))));
      return notes;
    case Completeness::not_algebraic:
      notes.push_back("Exact algebra does not apply to these rates, so " + searched + ".");
      break;
    case Completeness::over_budget:
      notes.push_back("The exact method ran out of work, so " + searched + "." +
                      prose.wording({" {} allows ten times the work.", {Control::option("effort", "10")}}));
      break;
    case Completeness::unresolved_family:
      notes.emplace_back("The equations have a curve of complex solutions whose real points could not all be found.");
      break;
    case Completeness::rounded:
      notes.emplace_back("A constant is irrational. The list is proved whole only with it rounded to 16 digits.");
      break;
    default:
      if (equilibria.points.empty() && equilibria.families.empty()) notes.push_back(why_none(study, prose));
  }
  if (study.model().has_delayed_rates() && !equilibria.points.empty()) {
    notes.push_back(
        fmt::format("With delays, the {} are the rightmost roots of the characteristic equation. They and the "
                    "verdicts are computed, not proved.",
                    prose.inline_math(prose.letter_markup("λ"))));
  }
  const auto is_still = [&](const Expr& rate) { return study.values.with_parameters(rate).is_zero(); };
  if (std::ranges::all_of(study.derivation.system().rates, is_still))
    notes.emplace_back("Every rate is zero at these values, so every state is an equilibrium, with its own totals.");
  for (const Angle& angle : equilibria.angles) notes.push_back(angle_note(study.model(), angle, prose));
  if (!equilibria.likely_amounts.empty())
    notes.push_back(amounts_note(study.model(), equilibria.likely_amounts, prose));
  if (equilibria.unconfirmed > 0) {
    notes.emplace_back(
        "Some states that looked like equilibria could not be verified, and are not listed. That happens at a "
        "multiple root and on a family of equilibria.");
  }
  if (!study.model().events.empty()) {
    const std::vector<std::string> changed = changed_by_events(study, prose);
    notes.push_back(
        changed.empty()
            ? "These hold between events, and for the totals at the start."
            : fmt::format("These are for the values at the start, {}, which events then change.", join_words(changed)));
  }
  return notes;
}

std::vector<std::string> state(const Study& study, const Equilibrium& point, const Prose& prose, std::size_t longest) {
  const int digits = digits_needed(study.equilibria, point);
  std::vector<std::string> parts;
  for (std::size_t i = 0; i < point.state.size(); ++i) {
    if (!point.state[i]) continue;
    std::vector<std::string> markups{prose.markup(study.model().species[i].symbol),
                                     prose.number_markup(*point.state[i], digits)};
    if (point.formula && point.formula->state.contains(i)) {
      const Expr& formula = point.formula->in_short(point.formula->state.at(i));
      if (!formula.is(Kind::number) && formula.size() <= (formula.is_constant() ? 4 : longest))
        markups.insert(markups.begin() + 1, prose.markup(formula));
    }
    parts.push_back(prose.equality(markups));
  }
  return parts;
}

std::string reason(const Verdict& verdict) {
  const bool is_stable = verdict.stability == Stability::stable;
  const std::string_view repels =
      verdict.shape == Shape::half_stable ? "pulls back on one side and pushes away on the other" : "pushes away";
  switch (verdict.reason) {
    case Reason::all_decay: return "every eigenvalue has a negative real part";
    case Reason::some_grow: return "an eigenvalue has a positive real part";
    case Reason::nothing_moves: return "each species named here stays wherever it starts";
    case Reason::first_integral: return "a conserved quantity keeps nearby orbits from closing in or escaping";
    case Reason::level_curve: return "a level curve of the conserved quantity leads away from it";
    case Reason::reversible: return "the flow is its own mirror image run backwards, so each nearby orbit closes";
    case Reason::keeps_areas: return "the flow keeps areas, so nearby orbits can neither close in nor escape";
    case Reason::lyapunov_function: return "the eigenvalues do not decide, but a Lyapunov function is least there";
    case Reason::lyapunov_coefficient:
      return fmt::format(
          "the eigenvalues do not decide, but the Lyapunov coefficient is {}",
          is_stable ? "negative, so small cycles slowly shrink" : "positive, so small cycles slowly grow");
    case Reason::nonlinear_term:
      return fmt::format("an eigenvalue is zero, and the leading nonlinear term {}",
                         is_stable ? "pulls back from both sides" : repels);
    case Reason::one_sided:
      return "an eigenvalue is zero, and the leading nonlinear term pulls back on the only side with no negative "
             "amount";
    case Reason::sign_of_rate:
      return is_stable ? "the sign of the rate pulls back on each side that can be reached"
                       : fmt::format("the sign of the rate {}", repels);
    case Reason::too_degenerate:
      return "a real part is exactly zero, and the nonlinear terms that were tried do not decide";
    case Reason::too_many_roots: return "too many characteristic roots lie near the imaginary axis to find them all";
    case Reason::no_linearisation: return "a lag is negative here, or a slope of the rates is not a number";
    case Reason::at_a_switch: return "the rates switch formula here, so no one set of eigenvalues is known to hold";
    case Reason::unbounded_slope: return "a slope of the rates divides by zero here, so the eigenvalues cannot be used";
    default: return "a real part is too close to zero for its sign to be proved";
  }
}

std::string eigenvalues(const Verdict& verdict, const Prose& prose) {
  constexpr std::size_t most_shown = 6;
  std::vector<std::string> markups;
  std::size_t left_out = 0;
  for (const std::complex<double> value : verdict.eigenvalues) {
    if (markups.size() == most_shown) ++left_out;
    if (value.imag() < 0 || left_out > 0) continue;
    const std::string real = prose.number_markup(value.real());
    markups.push_back(value.imag() == 0
                          ? real
                          : plus_minus(value.real() == 0 ? "" : real,
                                       prose.number_markup(value.imag()) + prose.letter_markup("i"), prose));
  }
  std::string text = list_markup(prose.letter_markup("λ"), markups, prose);
  if (left_out > 0) text += ", and more below these";
  // A delay brings endless pairs, most of which die away within a turn.
  const bool shows_turn =
      verdict.shape != Shape::delayed || (!verdict.eigenvalues.empty() && verdict.eigenvalues[0].imag() != 0);
  if (const auto period = shows_turn ? verdict.period() : std::nullopt) {
    text += fmt::format("; {} {}", verdict.stability == Stability::neutral ? "small cycles take" : "a turn takes",
                        prose.number(*period));
  }
  return text;
}

std::string drift(const Model& model, const Equilibrium& point, const Prose& prose) {
  std::vector<std::string> parts;
  for (const auto& [sink, rate] : point.drift) {
    parts.push_back(fmt::format("{} {} at the rate {}", prose.math(model.species[sink].symbol),
                                rate > 0 ? "grows" : "falls", prose.number(std::abs(rate))));
  }
  return join_words(parts);
}

std::string family(const std::vector<Expr>& conditions, std::size_t dimension, const Prose& prose,
                   const std::vector<Expr>& region) {
  std::vector<std::string> parts;
  bool is_straight = true;
  for (const Expr& exact : conditions) {
    const Expr condition = with_short_numbers(exact);
    const Expr left = !condition.is_zero() && condition.terms()[0].is(Role::species) ? condition.terms()[0] : condition;
    parts.push_back(prose.equality({prose.markup(left), prose.markup(left - condition)}));
    for (const auto& [species, slope] : species_gradient(condition, false))
      is_straight = is_straight && !slope.varies();
  }
  for (const Expr& side : region)
    parts.push_back(prose.math(side.with_operands({with_short_numbers(side[0]), with_short_numbers(side[1])})));
  std::string shape = fmt::format("A {}-dimensional family", dimension);
  if (dimension == 1) shape = is_straight ? "A line" : "A curve";
  if (dimension == 2) shape = is_straight ? "A plane" : "A surface";
  return fmt::format("{} of equilibria: every state{}", shape, parts.empty() ? "" : " with " + join_words(parts));
}

std::string attraction(const Study& study, const Family& family, const Prose& prose) {
  if (family.attracts.outcome == Outcome::unknown) return "which part of it attracts is undecided";
  std::vector<std::string> parts;
  for (const Expr& inequality : family.attracts.inequalities) {
    const auto value = [&](const Expr& expr) {
      return study.values.at_start(with_totals(expr, study.derivation.laws));
    };
    if (!inequality.has(Role::species) && value(inequality) == 0) return "no part of it attracts at these values";
    if (!inequality.has(Role::species)) continue;
    const bool is_threshold = !inequality[1].has(Role::species) && !inequality[1].is(Kind::number);
    parts.push_back(is_threshold ? prose.equality({prose.markup(inequality), prose.number_markup(value(inequality[1]))})
                                 : prose.math(inequality));
  }
  if (family.attracts.outcome == Outcome::never)
    return "no part of it attracts: everywhere, an eigenvalue across it has a positive real part";
  return parts.empty() ? "all of it attracts: the eigenvalues across it have negative real parts"
                       : fmt::format("attracts where {}, by the eigenvalues across it", join_words(parts));
}

std::string eigenmode(const Eigenmode& mode, const Prose& prose) {
  const auto direction = [&](const std::vector<double>& entries) {
    std::vector<std::string> parts;
    for (const double entry : entries) parts.push_back(prose.number(entry, 3));
    return fmt::format("({})", fmt::join(parts, ", "));
  };
  const std::string real = prose.number_markup(mode.value.real()), unit = prose.letter_markup("i");
  if (mode.imaginary.empty())
    return fmt::format("{} along {}", prose.equality({prose.letter_markup("λ"), real}), direction(mode.real));
  return fmt::format(
      "{} along {}{}{}",
      prose.equality({prose.letter_markup("λ"), plus_minus(mode.value.real() == 0 ? "" : real,
                                                           prose.number_markup(mode.value.imag()) + unit, prose)}),
      direction(mode.real), prose.inline_math(prose.notation.sign(" +/- ") + unit), direction(mode.imaginary));
}

}  // namespace rxn::phrases
