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
  const Expr root = Expr::symbol(Role::local, 0, "λ");
  const std::size_t size = derivation.sinks.size();
  Matrix<Expr> entries(size, std::vector<Expr>(size));
  for (std::size_t i = 0; i < size; ++i) {
    entries[i][i] = root;
    for (const auto& [j, slope] : derivation.model.jacobian()[i]) entries[i][j] = entries[i][j] - without_delays(slope);
  }
  for (const auto& [i, delayed, slope] : derive_delayed_slopes(derivation.system())) {
    Expr& entry = entries[i][delayed[0].index()];
    entry = entry - without_delays(slope) * call(Function::exp, {-root * without_delays(delayed[1])});
  }
  Matrix<std::string> shown;
  for (std::size_t i = 0; i < size; ++i) {
    if (derivation.sinks[i]) continue;
    shown.emplace_back();
    for (std::size_t j = 0; j < size; ++j) {
      if (!derivation.sinks[j]) shown.back().push_back(prose.markup(entries[i][j]));
    }
  }
  working::Step roots{fmt::format(
      "Near one, try a small change that grows as {}. Each delay then brings a factor of its own, and the change fits "
      "just where {} zero, with the equilibrium put in. The state is stable if every such root has a negative real "
      "part{}.",
      prose.math(call(Function::exp, {root * Expr::time()})),
      shown.size() == 1 ? "this is" : "the determinant of this matrix is",
      derivation.laws.empty() ? "" : ", apart from a zero for each conserved total")};
  if (shown.size() == 1) roots.lines = shown[0];
  if (shown.size() > 1) roots.matrices.emplace_back(prose.letter_markup("M"), std::move(shown));
  return {"Equilibria with delays", {constant, roots}};
}

}  // namespace rxn::phrases
