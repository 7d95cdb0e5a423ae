#include "runtime/output/report/model_math.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "lang/exchange/rxn_writer.hpp"
#include "lang/support/decimal.hpp"
#include "lang/support/unicode.hpp"
#include "runtime/output/report/latex_notation.hpp"
#include "runtime/output/report/prose.hpp"

namespace rxn {
namespace {

constexpr std::size_t most_math_lines = 20;

std::string short_math(const Expr& expr) {
  constexpr std::size_t most_parts = 300;
  return expr.size() > most_parts ? "\\text{(too long to show)}" : print(expr, WebLatexNotation());
}

std::string reaction_math(const Reaction& reaction) {
  const auto side = [](const std::vector<Participant>& participants) {
    return write_side(participants, WebLatexNotation(), "\\emptyset", "\\,");
  };
  const std::string arrow = reaction.law == Reaction::Law::mass_action
                                ? fmt::format("\\xrightarrow{{\\;{}\\;}}", short_math(reaction.rate))
                                : fmt::format("\\overset{{{}}}{{\\Longrightarrow}}", short_math(reaction.rate));
  return fmt::format("{} &{} {}", side(reaction.reactants), arrow, side(reaction.products));
}

/// Adds the first of `count` lines as one block.
template <class Line>
void add_math_block(std::vector<std::string>& blocks, std::size_t count, std::string_view noun, Line line) {
  std::vector<std::string> lines;
  for (std::size_t i = 0; i < std::min(count, most_math_lines); ++i) lines.push_back(line(i));
  if (count > lines.size())
    lines.push_back(fmt::format("&\\text{{and {}}}", counted(count - lines.size(), fmt::format("more {}", noun))));
  if (count > 0) blocks.push_back(fmt::format("{}", fmt::join(lines, " \\\\[0.3em]\n")));
}

/// Gives nothing for a list that would not fit on a line.
std::string values_math(const std::vector<Quantity>& quantities, const std::vector<double>& numbers,
                        std::string_view suffix) {
  constexpr std::size_t most_in_line = 8;
  if (quantities.empty() || quantities.size() > most_in_line) return "";
  std::vector<std::string> parts;
  for (const Quantity& quantity : quantities) {
    const double number = numbers[quantity.symbol.index()];
    const Expr rounded = Expr::from_double(rounded_to_digits(number, 6));
    parts.push_back(fmt::format("{}{} = {}", short_math(quantity.symbol), suffix, short_math(rounded)));
  }
  return fmt::format("&{}", fmt::join(parts, ",\\quad "));
}

}  // namespace

std::string model_math(const SharedModel& model, const Values* values) {
  std::vector<const Reaction*> reactions;
  for (const Reaction& reaction : model->reactions) {
    if (reaction.law != Reaction::Law::equation) reactions.push_back(&reaction);
  }
  std::vector<std::string> blocks;
  add_math_block(blocks, reactions.size(), "reaction", [&](std::size_t i) { return reaction_math(*reactions[i]); });
  add_math_block(blocks, model->species.size(), "equation", [&](std::size_t i) {
    return fmt::format(R"(\frac{{\mathrm{{d}}{}}}{{\mathrm{{d}}t}} &= {})", short_math(model->species[i].symbol),
                       short_math(model.system().rates[i]));
  });
  std::vector<std::string> rest;
  if (values != nullptr)
    rest = {values_math(model->parameters, values->parameters, ""), values_math(model->species, values->start, "(0)")};
  if (!model->events.empty()) rest.push_back(fmt::format("&\\text{{and {}}}", counted(model->events.size(), "event")));
  std::erase(rest, "");
  add_math_block(blocks, rest.size(), "line", [&](std::size_t i) { return rest[i]; });
  return fmt::format("\\begin{{aligned}}\n{}\n\\end{{aligned}}\n", fmt::join(blocks, " \\\\[1em]\n"));
}

}  // namespace rxn
