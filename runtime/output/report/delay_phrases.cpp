#include "runtime/output/report/delay_phrases.hpp"

#include <fmt/format.h>

#include <cmath>

#include "lang/model/delays.hpp"

namespace rxn::phrases {

std::string stable_delays(const StableDelays& found, const Prose& prose) {
  const std::string lag =
      found.lag.is_constant() ? "the delay (now " + prose.math(found.lag) + ")" : prose.math(found.lag);
  if (found.ranges.empty()) return fmt::format("it is unstable however short or long {} is", lag);
  if (std::isinf(found.ranges[0].high)) return fmt::format("it is stable however short or long {} is", lag);
  constexpr std::size_t most_named = 4;
  std::vector<std::string> parts;
  for (const Interval range : std::span(found.ranges).first(std::min(found.ranges.size(), most_named))) {
    parts.push_back(range.low == 0 ? "below " + prose.number(range.high)
                                   : fmt::format("from {} to {}", prose.number(range.low), prose.number(range.high)));
  }
  if (found.ranges.size() > most_named)
    parts.push_back("in " + counted(found.ranges.size() - most_named, "later range"));
  return fmt::format(
      "it is stable only for {} {}{}", lag, join_words(parts, "or"),
      parts.size() > 1 ? "" : fmt::format(", where swings with a period of {} set in", prose.number(found.period)));
}

std::vector<std::string> delayed_slopes(const Derivation& derivation, const Prose& prose) {
  std::vector<std::string> lines;
  for (const auto& [row, delayed, slope] : derive_delayed_slopes(derivation.system())) {
    lines.push_back(
        prose.equality({fmt::format("{}{}{}{}{}{}", prose.letter_markup("J"), prose.notation.sign("["),
                                    prose.markup(derivation.model->species[row].symbol), prose.notation.sign(", "),
                                    prose.markup(delayed), prose.notation.sign("]")),
                        prose.markup(slope)}));
  }
  return lines;
}

std::string implicit_remark(const Model& model) {
  if (!model.has_implicit_parts()) return "";
  return "The run begins where the fast reactions rest and the algebraic rules hold. These rates keep it so.";
}

working::Part delay_working(const Derivation& derivation, const Prose& prose) {
  working::Step constant{"A constant state is its own past, so the equilibria are where these rates are all zero."};
  for (const Quantity& species : derivation.model->species) {
    if (derivation.sinks[species.symbol.index()]) continue;
    constant.lines.push_back(prose.rate_markup(species.symbol) + prose.notation.sign(" = ") +
                             prose.markup(without_delays(derivation.system().rates[species.symbol.index()])));
  }
  const auto letter = [](const char* name) {
    return Expr::symbol(Role::local, static_cast<unsigned char>(*name), name);
  };
  const Expr root = letter("λ"), lag = Expr::symbol(Role::local, 0, "τ");
  const working::Step roots{
      fmt::format(
          "Near one, let {} hold the slopes in the present values, and {} those in the values a lag {} ago, with a "
          "term "
          "for each lag. A small change grows as {} just where this matrix is singular. The state is stable if every "
          "such root has a negative real part.",
          prose.math(letter("A")), prose.math(letter("B")), prose.math(lag),
          prose.math(call(Function::exp, {root * Expr::time()}))),
      {prose.markup(root * letter("I") - letter("A") - letter("B") * call(Function::exp, {-root * lag}))}};
  return {"Equilibria with delays", {constant, roots}};
}

}  // namespace rxn::phrases
