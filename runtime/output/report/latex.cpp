#include "runtime/output/report/latex.hpp"

#include <fmt/format.h>

#include "lang/exchange/rxn_writer.hpp"
#include "lang/support/unicode.hpp"
#include "runtime/output/figure/labels.hpp"
#include "runtime/output/report/signed_term.hpp"

namespace rxn {
namespace {

std::string greek_command(char32_t code) {
  const std::string_view name = greek_name(code);
  const bool has_command =
      code >= U'α' ? code != U'ο' : std::u32string_view(U"ΓΔΘΛΞΠΣΥΦΨΩ").find(code) != std::u32string_view::npos;
  return !name.empty() && has_command ? fmt::format("\\{} ", name) : "";
}

/// For text mode. What pdflatex's own fonts lack is spelt in ASCII.
std::string latex_text(std::string_view text) {
  static const std::map<char32_t, std::string_view> commands{
      {'\\', "\\textbackslash{}"}, {'<', "\\textless{}"},        {'>', "\\textgreater{}"},    {'|', "\\textbar{}"},
      {'~', "\\textasciitilde{}"}, {'^', "\\textasciicircum{}"}, {'"', "\\texttt{\\char34}"}, {'-', "-{}"},
      {'`', "\\textasciigrave{}"}};
  std::string result;
  for (const char32_t code : code_points(printable(text))) {
    const bool is_latin =
        code >= U'À' && code <= U'ÿ' && std::u32string_view(U"ÐÞðþ").find(code) == std::u32string_view::npos;
    if (commands.contains(code)) {
      result += commands.at(code);
    } else if (code < 0x80 || is_latin) {
      result += (std::u32string_view(U"#$%&_{}").find(code) == std::u32string_view::npos ? "" : "\\") + to_utf8(code);
    } else {
      result += greek_command(code).empty() ? latex_text(to_ascii(to_utf8(code)))
                                            : "\\ensuremath{" + greek_command(code) + "}";
    }
  }
  return result;
}

std::string latex_word(const std::string& word, std::string_view font) {
  const std::u32string codes = code_points(word);
  if (codes.size() == 1 && !greek_command(codes[0]).empty()) return greek_command(codes[0]);
  if (!std::ranges::all_of(codes,
                           [](char32_t code) { return code < 0x80 && std::isalnum(static_cast<int>(code)) != 0; }))
    return "\\textit{" + latex_text(word) + "}";
  return codes.size() == 1 ? word : fmt::format("\\{}{{{}}}", font, word);
}

class LatexNotation final : public Notation {
 public:
  [[nodiscard]] std::string name(const Expr& symbol) const override {
    const auto [stem, subscript] = split_name(symbol);
    return latex_word(stem, "mathit") + (subscript.empty() ? "" : "_{" + latex_word(subscript, "mathrm") + "}");
  }
  [[nodiscard]] std::string number(const std::string& decimal) const override {
    const auto mark = decimal.find('e');
    return mark == std::string::npos
               ? decimal
               : fmt::format("{} \\times 10^{{{}}}", decimal.substr(0, mark), decimal.substr(mark + 1));
  }
  [[nodiscard]] std::string sign(std::string_view spelling) const override {
    static const std::map<std::string_view, std::string_view> signs{
        {"*", "\\,"},    {" <= ", " \\le "},    {" >= ", " \\ge "},  {" != ", " \\ne "},
        {" == ", " = "}, {" and ", " \\land "}, {" or ", " \\lor "}, {"not ", "\\lnot "}};
    return std::string(signs.contains(spelling) ? signs.at(spelling) : spelling);
  }
  [[nodiscard]] std::string brackets(const std::string& inside) const override {
    return "\\left(" + inside + "\\right)";
  }
  [[nodiscard]] std::string fraction(const std::string& above, const std::string& below) const override {
    return "\\frac{" + above + "}{" + below + "}";
  }
  [[nodiscard]] std::string power(const std::string& base, const std::string& exponent) const override {
    return "{" + base + "}^{" + exponent + "}";
  }
  [[nodiscard]] std::string root(const std::string& argument, bool /*bare*/) const override {
    return "\\sqrt{" + argument + "}";
  }
  [[nodiscard]] std::string call(Function function, const std::vector<std::string>& arguments) const override {
    return fmt::format("\\operatorname{{{}}}{}", info(function).name,
                       brackets(fmt::format("{}", fmt::join(arguments, ", "))));
  }
  [[nodiscard]] bool stacks() const override { return true; }
};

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

}  // namespace

std::string derivation_latex(const Model& model, const Derivation& derivation) {
  std::string text = "% Needs \\usepackage{amsmath}.\n";
  if (!model.title.empty()) text += "\\noindent\\textbf{" + latex_text(model.title) + "}\n";
  std::vector<std::string> equations;
  for (const Quantity& species : model.species)
    equations.push_back(equation_latex(model, species, derivation.system().terms[species.symbol.index()]));
  return text + aligned_block(equations) + jacobian_latex(model, derivation);
}

}  // namespace rxn
