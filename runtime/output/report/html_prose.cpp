#include "runtime/output/report/html_prose.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "lang/exchange/rxn_writer.hpp"
#include "lang/support/unicode.hpp"
#include "runtime/output/figure/labels.hpp"

namespace rxn {
namespace {

std::string row(const std::string& inside) { return "<mrow>" + inside + "</mrow>"; }

class MathmlNotation final : public Notation {
 public:
  [[nodiscard]] std::string name(const Expr& symbol) const override {
    const auto [stem, subscript] = split_name(symbol);
    // One letter is italic by itself; the style sheet slants the longer names.
    const std::string letters =
        fmt::format("<mi{}>{}</mi>", code_points(stem).size() > 1 ? " class=\"word\"" : "", xml_escaped(stem));
    return subscript.empty() ? letters
                             : fmt::format("<msub>{}<mtext>{}</mtext></msub>", letters, xml_escaped(subscript));
  }
  [[nodiscard]] std::string number(const std::string& decimal) const override {
    const auto mark = decimal.find("e", 1);
    if (mark == std::string::npos || std::isdigit(static_cast<unsigned char>(decimal[0])) == 0)
      return "<mn>" + decimal + "</mn>";
    const std::string exponent = decimal.substr(mark + 1);
    return fmt::format(
        "<mn>{}</mn><mo>×</mo>{}", decimal.substr(0, mark),
        power("<mn>10</mn>", exponent.starts_with('-') ? sign("-") + number(exponent.substr(1)) : number(exponent)));
  }
  [[nodiscard]] std::string sign(std::string_view spelling) const override {
    if (spelling == "*") return R"(<mo lspace="0" rspace="0.14em">&#x2062;</mo>)";
    const std::string shown = xml_escaped(trim(UnicodeNotation().sign(spelling == " == " ? " = " : spelling)));
    return fmt::format(R"(<mo form="{}">{}</mo>)", spelling.starts_with(' ') ? "infix" : "prefix", shown);
  }
  [[nodiscard]] std::string brackets(const std::string& inside) const override {
    const std::string_view stretch = inside.find("<mfrac>") == std::string::npos ? R"( stretchy="false")" : "";
    return row(fmt::format("<mo{0}>(</mo>{1}<mo{0}>)</mo>", stretch, row(inside)));
  }
  [[nodiscard]] std::string fraction(const std::string& above, const std::string& below) const override {
    return "<mfrac>" + row(above) + row(below) + "</mfrac>";
  }
  [[nodiscard]] std::string power(const std::string& base, const std::string& exponent) const override {
    return "<msup>" + row(base) + row(exponent) + "</msup>";
  }
  [[nodiscard]] std::string root(const std::string& argument, bool /*bare*/) const override {
    return "<msqrt>" + argument + "</msqrt>";
  }
  [[nodiscard]] std::string call(Function function, const std::vector<std::string>& arguments) const override {
    return fmt::format("<mi>{}</mi>{}", info(function).name,
                       brackets(fmt::format("{}", fmt::join(arguments, "<mo>,</mo>"))));
  }
  [[nodiscard]] bool stacks() const override { return true; }
};

const MathmlNotation mathml;

}  // namespace

HtmlProse::HtmlProse(Wording front) : Prose(mathml, front) {}

std::string HtmlProse::text(std::string_view plain) const { return xml_escaped(plain); }

std::string HtmlProse::inline_math(const std::string& markup) const { return "<math>" + markup + "</math>"; }

std::string HtmlProse::display_math(const std::string& markup) {
  return "<math displaystyle=\"true\">" + markup + "</math>";
}

std::string HtmlProse::rate_markup(const Expr& species) const {
  const std::string d = R"(<mi mathvariant="normal">d</mi>)";
  return notation.fraction(d + markup(species), d + markup(Expr::time()));
}

std::string HtmlProse::reaction_markup(const Reaction& reaction, bool with_rate) const {
  const auto side = [&](const std::vector<Participant>& participants) {
    return row(write_side(participants, notation, "<mtext>∅</mtext>", R"(<mspace width="0.14em"/>)"));
  };
  const std::string arrow =
      with_rate ? fmt::format("<mover><mo>{}</mo>{}</mover>", reaction.law == Reaction::Law::mass_action ? "⟶" : "⟹",
                              row(markup(reaction.rate)))
                : "<mo>→</mo>";
  return side(reaction.reactants) + arrow + side(reaction.products);
}

}  // namespace rxn
