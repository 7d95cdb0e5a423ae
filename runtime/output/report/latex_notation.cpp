#include "runtime/output/report/latex_notation.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include "lang/support/unicode.hpp"
#include "runtime/output/figure/labels.hpp"

namespace rxn {
namespace {

std::string greek_command(char32_t code) {
  const std::string_view name = greek_name(code);
  const bool has_command =
      code >= U'α' ? code != U'ο' : std::u32string_view(U"ΓΔΘΛΞΠΣΥΦΨΩ").find(code) != std::u32string_view::npos;
  return !name.empty() && has_command ? fmt::format("\\{} ", name) : "";
}

}  // namespace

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

std::string LatexNotation::word(const std::string& text, std::string_view font) const {
  const std::u32string codes = code_points(text);
  if (codes.size() == 1 && !greek_command(codes[0]).empty()) return greek_command(codes[0]);
  if (!std::ranges::all_of(codes,
                           [](char32_t code) { return code < 0x80 && std::isalnum(static_cast<int>(code)) != 0; }))
    return unusual_word(text);
  return codes.size() == 1 ? text : fmt::format("\\{}{{{}}}", font, text);
}

std::string LatexNotation::unusual_word(const std::string& text) const { return "\\textit{" + latex_text(text) + "}"; }

std::string WebLatexNotation::unusual_word(const std::string& text) const {
  std::string word = "\\mathit{";
  for (const char32_t code : code_points(printable(text))) {
    const bool is_plain = code >= 0x80 || code == '.' || code == '`' || std::isalnum(static_cast<int>(code)) != 0;
    word += is_plain ? to_utf8(code) : (code == '_' ? "\\_" : "\\square ");
  }
  return word + "}";
}

std::string LatexNotation::name(const Expr& symbol) const {
  const auto [stem, subscript] = split_name(symbol);
  return word(stem, "mathit") + (subscript.empty() ? "" : "_{" + word(subscript, "mathrm") + "}");
}

std::string LatexNotation::number(const std::string& decimal) const {
  const auto mark = decimal.find('e');
  return mark == std::string::npos
             ? decimal
             : fmt::format("{} \\times 10^{{{}}}", decimal.substr(0, mark), decimal.substr(mark + 1));
}

std::string LatexNotation::sign(std::string_view spelling) const {
  static const std::map<std::string_view, std::string_view> signs{
      {"*", "\\,"},       {"+/-", "\\pm "}, {" +/- ", " \\pm "},   {" <= ", " \\le "},  {" >= ", " \\ge "},
      {" != ", " \\ne "}, {" == ", " = "},  {" and ", " \\land "}, {" or ", " \\lor "}, {"not ", "\\lnot "}};
  return std::string(signs.contains(spelling) ? signs.at(spelling) : spelling);
}

std::string LatexNotation::brackets(const std::string& inside) const { return "\\left(" + inside + "\\right)"; }

std::string LatexNotation::fraction(const std::string& above, const std::string& below) const {
  return "\\frac{" + above + "}{" + below + "}";
}

std::string LatexNotation::power(const std::string& base, const std::string& exponent) const {
  return "{" + base + "}^{" + exponent + "}";
}

std::string LatexNotation::root(const std::string& argument, bool /*bare*/) const { return "\\sqrt{" + argument + "}"; }

std::string LatexNotation::call(Function function, const std::vector<std::string>& arguments) const {
  return fmt::format("\\operatorname{{{}}}{}", info(function).name,
                     brackets(fmt::format("{}", fmt::join(arguments, ", "))));
}

}  // namespace rxn
