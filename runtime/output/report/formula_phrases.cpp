#include "runtime/output/report/formula_phrases.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace rxn::phrases {
namespace {

std::optional<std::string> inequalities(const EquilibriumFormula& formula, const Conditions& conditions,
                                        const Prose& prose, std::size_t longest) {
  std::vector<std::string> parts;
  std::size_t size = 0;
  for (const Expr& inequality : conditions.inequalities) {
    size += formula.in_short(inequality).size();
    parts.push_back(prose.math(formula.in_short(inequality)));
  }
  return conditions.outcome == Conditions::Outcome::when && size <= longest ? std::optional(join_words(parts))
                                                                            : std::nullopt;
}

std::vector<std::string> existence_and_stability(const EquilibriumFormula& formula, bool is_general, const Prose& prose,
                                                 std::size_t longest) {
  std::vector<std::string> parts;
  const auto exists = inequalities(formula, formula.exists, prose, longest);
  if (exists && !exists->empty() && formula.dimension == 0) parts.push_back("exists when " + *exists);
  const auto stable = inequalities(formula, formula.stable, prose, longest);
  if (stable && !stable->empty())
    parts.push_back((formula.dimension == 0 ? "stable when " : "attracts where ") + *stable);
  if (is_general && stable && stable->empty() && exists)
    parts.emplace_back(exists->empty() || formula.dimension > 0 ? "always stable" : "stable whenever it exists");
  if (is_general && formula.stable.outcome == Conditions::Outcome::never) parts.emplace_back("never stable");
  return parts;
}

/// Empty unless both conditions can be told.
std::vector<std::string> as_populations(const EquilibriumFormula& formula, const Prose& prose, std::size_t longest) {
  const auto positive = inequalities(formula, formula.positive, prose, longest);
  if (!positive || positive->empty()) return {};
  const std::string first = "positive when " + *positive;
  if (formula.stable_if_positive.outcome == Conditions::Outcome::never) return {first, "then never stable"};
  const auto stable = inequalities(formula, formula.stable_if_positive, prose, longest);
  if (!stable) return {};
  return {first, stable->empty() ? "then always stable" : "then stable when " + *stable};
}

}  // namespace

std::string list_markup(const std::string& subject, const std::vector<std::string>& markups, const Prose& prose) {
  std::vector<std::string> items;
  for (const std::string& markup : markups)
    items.push_back(items.empty() ? prose.equality({subject, markup}) : prose.inline_math(markup));
  return fmt::format("{}", fmt::join(items, ", "));
}

std::string plus_minus(const std::string& centre, const std::string& spread, const Prose& prose) {
  return centre + prose.notation.sign(centre.empty() ? "+/-" : " +/- ") + spread;
}

std::vector<std::string> state(const Model& model, const EquilibriumFormula& formula, const Prose& prose) {
  std::vector<std::string> parts;
  for (const auto& [species, value] : formula.state) {
    const Expr& symbol = model.species[species].symbol;
    if (value != symbol) parts.push_back(prose.equality({prose.markup(symbol), prose.markup(formula.in_short(value))}));
  }
  return parts;
}

std::vector<std::string> behaviour(const EquilibriumFormula& formula, const Prose& prose, std::size_t longest) {
  std::vector<std::string> parts;
  std::vector<std::string> markups;
  std::size_t size = 0;
  bool is_general = false;
  for (const auto& [centre, spread, is_imaginary] : formula.eigenvalues) {
    size += centre.size() + spread.size();
    is_general = is_general || !centre.is_constant() || !spread.is_constant();
    const std::string unit =
        is_imaginary ? prose.letter_markup("i") + (spread.is_one() ? "" : prose.notation.sign("*")) : "";
    const std::string times = is_imaginary && spread.is_one() ? "" : print_factor(spread, prose.notation);
    markups.push_back(spread.is_zero() ? prose.markup(centre)
                                       : plus_minus(centre.is_zero() ? "" : prose.markup(centre), unit + times, prose));
  }
  if (is_general && size <= 2 * longest / 3) parts.push_back(list_markup(prose.letter_markup("λ"), markups, prose));
  is_general =
      is_general || std::ranges::any_of(formula.state, [](const auto& entry) { return !entry.second.is_constant(); });
  std::vector<std::string> conditions = as_populations(formula, prose, longest);
  if (conditions.empty()) conditions = existence_and_stability(formula, is_general, prose, longest);
  std::ranges::move(conditions, std::back_inserter(parts));
  // The boundary between node and spiral is seldom as short as the others, and matters less.
  const auto spirals = inequalities(formula, formula.spirals, prose, 2 * longest / 3);
  if (spirals && !spirals->empty()) parts.push_back("a spiral when " + *spirals);
  return parts;
}

std::string assumptions(const Formulas& formulas, const Values* values, const Prose& prose) {
  std::vector<std::string> negative;
  for (const Expr& parameter : formulas.negative) negative.push_back(prose.math(parameter));
  std::vector<std::string> fixed;
  for (const Expr& parameter : formulas.fixed)
    fixed.push_back(prose.equality({prose.markup(parameter), prose.number_markup(values->at_start(parameter))}));
  std::vector<std::string> zero;
  for (const Expr& parameter : formulas.zero)
    zero.push_back(prose.equality({prose.markup(parameter), prose.number_markup(0)}));
  std::vector<std::string> parts = fixed;
  if (!negative.empty()) parts.push_back(join_words(negative) + " to be negative");
  std::vector<std::string> either;
  for (const Expr& parameter : formulas.of_either_sign) either.push_back(prose.math(parameter));
  if (!either.empty()) parts.push_back(join_words(either) + " to have either sign");
  parts.emplace_back(parts.empty() ? "every parameter to be positive" : "every other parameter to be positive");
  return fmt::format("The formulas and conditions take {}{}.", join_words(parts),
                     zero.empty() ? "" : ", although here " + join_words(zero));
}

std::vector<const EquilibriumFormula*> absent_formulas(const Study& study) {
  std::vector<const EquilibriumFormula*> absent;
  for (const EquilibriumFormula& formula : study.derivation.formulas.equilibria) {
    const auto is_this = [&](const Equilibrium& point) {
      return point.formula && point.formula->state == formula.state;
    };
    // On the border it has merged with another equilibrium, which is listed.
    const auto fails = [&](const Expr& inequality) {
      const auto value = [&](const Expr& expr) {
        return study.values.with_parameters(with_totals(expr, study.derivation.laws));
      };
      return study.values.at_start(value(inequality)) == 0 && value(inequality[0]) != value(inequality[1]);
    };
    if (formula.dimension == 0 && std::ranges::any_of(formula.exists.inequalities, fails) &&
        std::ranges::none_of(study.equilibria.points, is_this))
      absent.push_back(&formula);
  }
  return absent;
}

}  // namespace rxn::phrases
