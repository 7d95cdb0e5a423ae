#include "runtime/output/report/latex.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "lang/exchange/rxn_writer.hpp"
#include "runtime/output/report/answer_phrases.hpp"
#include "runtime/output/report/delay_phrases.hpp"
#include "runtime/output/report/latex_notation.hpp"
#include "runtime/output/report/signed_term.hpp"
#include "runtime/output/report/summary.hpp"
#include "runtime/output/report/working.hpp"

namespace rxn {
namespace {

std::string equation_latex(const Model& model, const Quantity& species, const std::vector<Term>& terms) {
  const LatexNotation notation;
  std::string text = fmt::format("  \\frac{{\\mathrm{{d}}{}}}{{\\mathrm{{d}}t}} &= {}", notation.name(species.symbol),
                                 terms.empty() ? "0" : "");
  constexpr std::size_t line_width = 56;
  std::size_t width = 0;
  for (const Term& term : terms) {
    const Reaction& reaction = model.reactions[term.reaction];
    if (reaction.law == Reaction::Law::equation) return text + print(term.value, notation);
    const std::size_t needed =
        3 + std::max(print(term.value).size(), (write_side(reaction.reactants) + write_side(reaction.products)).size());
    if (width > 0 && width + needed > line_width) {
      text += " \\\\\n    &\\quad {}";
      width = 0;
    }
    width += needed;
    const auto [sign, size] = signed_term(term.value, &term == terms.data(), notation);
    text += fmt::format("{}\\underbrace{{{}}}_{{{} \\,\\to\\, {}}}", sign, size,
                        write_side(reaction.reactants, notation, "\\emptyset", "\\,"),
                        write_side(reaction.products, notation, "\\emptyset", "\\,"));
  }
  return text;
}

std::string aligned_block(const std::vector<std::string>& lines) {
  return lines.empty() ? ""
                       : fmt::format("{{\\allowdisplaybreaks\n\\begin{{align*}}\n{}\n\\end{{align*}}}}\n",
                                     fmt::join(lines, " \\\\\n"));
}

std::string jacobian_latex(const Model& model, const Derivation& derivation) {
  const LatexNotation notation;
  const std::vector<Gradient>& jacobian = derivation.model.jacobian();
  std::vector<std::size_t> active;
  std::vector<std::string> names;
  for (const Quantity& species : model.species) {
    if (!derivation.sinks[species.symbol.index()]) active.push_back(species.symbol.index());
    names.push_back(notation.name(species.symbol));
  }
  constexpr std::size_t largest_matrix = 8;
  constexpr std::size_t widest_matrix = 80;
  std::vector<std::size_t> widths(model.species.size(), 1);
  std::vector<std::string> entries;
  std::vector<std::string> rows;
  std::vector<std::string> order;
  for (const std::size_t i : active) {
    std::vector<std::string> row(std::min(active.size(), largest_matrix), "0");
    for (const auto& [column, slope] : jacobian[i]) {
      widths[column] = std::max(widths[column], print(slope).size());
      entries.push_back(fmt::format("  J_{{{},\\,{}}} &= {}", names[i], names[column], print(slope, notation)));
      if (active.size() <= largest_matrix)
        row[std::ranges::find(active, column) - active.begin()] = print(slope, notation);
    }
    rows.push_back(fmt::format("    {}", fmt::join(row, " & ")));
    order.push_back(names[i]);
  }
  std::size_t width = 0;
  for (const std::size_t i : active) width += widths[i] + 2;
  if (active.empty() || active.size() > largest_matrix || width > widest_matrix) return aligned_block(entries);
  return fmt::format("\\[\n  J({}) = \\begin{{pmatrix}}\n{}\n  \\end{{pmatrix}}\n\\]\n", fmt::join(order, ", "),
                     fmt::join(rows, " \\\\[0.5ex]\n"));
}

const LatexNotation latex_notation;

class LatexProse final : public Prose {
 public:
  LatexProse() : Prose(latex_notation, {}) {}
  [[nodiscard]] std::string text(std::string_view plain) const override { return latex_text(plain); }
  [[nodiscard]] std::string inline_math(const std::string& markup) const override { return "$" + markup + "$"; }
  [[nodiscard]] std::string rate_markup(const Expr& quantity) const override {
    return notation.fraction("\\mathrm{d}" + markup(quantity), "\\mathrm{d}t");
  }
};

std::string working_latex(const Derivation& derivation, const Study* study, bool is_unfolded) {
  std::string text;
  // A long line breaks as text does, which a display would not.
  const auto set_apart = [&](const std::string& math) {
    text += "\\begin{quote}\\raggedright$\\displaystyle " + math + "$\\end{quote}\n";
  };
  for (const working::Part& part : working::parts(derivation, study, LatexProse())) {
    text += fmt::format("\n\\medskip\\noindent\\textbf{{{}}}\n", part.heading);
    for (const working::Step& step : part.steps) {
      text += "\n\\noindent " + step.words + "\n";
      std::ranges::for_each(step.lines, set_apart);
      for (const auto& [name, entries] : step.matrices) {
        std::vector<std::string> rows;
        for (const auto& row : entries) rows.push_back(fmt::format("{}", fmt::join(row, " & ")));
        set_apart(fmt::format("{} = \\begin{{pmatrix}} {} \\end{{pmatrix}}", name, fmt::join(rows, " \\\\[0.5ex] ")));
      }
    }
  }
  if (text.empty()) return text;
  return fmt::format("% The working. Write iftrue below to show it, and iffalse to fold it away.\n\\if{}\n{}\\fi\n",
                     is_unfolded ? "true" : "false", text);
}

}  // namespace

std::string derivation_latex(const Derivation& derivation, const Study* study, bool is_unfolded) {
  const Model& model = *derivation.model;
  const LatexProse prose;
  std::string text = "% Needs \\usepackage{amsmath}.\n";
  if (!model.title.empty()) text += "\\noindent\\textbf{" + latex_text(model.title) + "}\n";
  if (study != nullptr) text += "\n\\noindent " + phrases::summary(*study, prose) + "\n";
  std::vector<std::string> equations;
  for (const Quantity& species : model.species)
    equations.push_back(equation_latex(model, species, derivation.system().terms[species.symbol.index()]));
  text += aligned_block(equations) + jacobian_latex(model, derivation);
  for (const std::string& line : phrases::delayed_slopes(derivation, prose)) text += "\n\\noindent " + line + "\n";
  constexpr std::size_t longest_solution = 70;
  for (const std::string& line : phrases::solution(derivation, study != nullptr, prose, longest_solution))
    text += "\n\\noindent " + line + "\n";
  return text + working_latex(derivation, study, is_unfolded);
}

}  // namespace rxn
