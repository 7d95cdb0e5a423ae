#include "lang/exchange/sbml/math.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <map>
#include <span>
#include <vector>

#include "lang/exchange/sbml/translation.hpp"

namespace rxn::sbml {
namespace {

using Texts = std::vector<std::string>;

/// Operators of a fixed number of arguments, each of which is given in brackets.
const std::map<ASTNodeType_t, std::string_view>& patterns() {
  static const std::map<ASTNodeType_t, std::string_view> table{
      {AST_CONSTANT_E, "exp(1)"},
      {AST_CONSTANT_PI, "pi"},
      {AST_CONSTANT_TRUE, "1"},
      {AST_CONSTANT_FALSE, "0"},
      {AST_NAME_AVOGADRO, "6.02214179e23"},
      {AST_DIVIDE, "{0}/{1}"},
      {AST_POWER, "{0}^{1}"},
      {AST_FUNCTION_POWER, "{0}^{1}"},
      {AST_FUNCTION_ABS, "abs({0})"},
      {AST_FUNCTION_CEILING, "ceil({0})"},
      {AST_FUNCTION_FLOOR, "floor({0})"},
      {AST_FUNCTION_DELAY, "delay({0}, {1})"},
      {AST_FUNCTION_EXP, "exp({0})"},
      {AST_FUNCTION_LN, "log({0})"},
      {AST_FUNCTION_FACTORIAL, "factorial({0})"},
      {AST_FUNCTION_SIN, "sin({0})"},
      {AST_FUNCTION_COS, "cos({0})"},
      {AST_FUNCTION_TAN, "tan({0})"},
      {AST_FUNCTION_SEC, "1/cos({0})"},
      {AST_FUNCTION_CSC, "1/sin({0})"},
      {AST_FUNCTION_COT, "1/tan({0})"},
      {AST_FUNCTION_SINH, "sinh({0})"},
      {AST_FUNCTION_COSH, "cosh({0})"},
      {AST_FUNCTION_TANH, "tanh({0})"},
      {AST_FUNCTION_SECH, "1/cosh({0})"},
      {AST_FUNCTION_CSCH, "1/sinh({0})"},
      {AST_FUNCTION_COTH, "1/tanh({0})"},
      {AST_FUNCTION_ARCSIN, "asin({0})"},
      {AST_FUNCTION_ARCCOS, "acos({0})"},
      {AST_FUNCTION_ARCTAN, "atan({0})"},
      {AST_FUNCTION_ARCSEC, "acos(1/{0})"},
      {AST_FUNCTION_ARCCSC, "asin(1/{0})"},
      {AST_FUNCTION_ARCCOT, "atan(1/{0})"},
      {AST_FUNCTION_ARCSINH, "asinh({0})"},
      {AST_FUNCTION_ARCCOSH, "acosh({0})"},
      {AST_FUNCTION_ARCTANH, "atanh({0})"},
      {AST_FUNCTION_ARCSECH, "acosh(1/{0})"},
      {AST_FUNCTION_ARCCSCH, "asinh(1/{0})"},
      {AST_FUNCTION_ARCCOTH, "atanh(1/{0})"},
      {AST_LOGICAL_NOT, "not {0}"},
      {AST_LOGICAL_IMPLIES, "not {0} or {1}"},
      {AST_FUNCTION_QUOTIENT, "if({0}/{1} < 0, ceil({0}/{1}), floor({0}/{1}))"},
      {AST_FUNCTION_REM, "{0} - {1}*if({0}/{1} < 0, ceil({0}/{1}), floor({0}/{1}))"}};
  return table;
}

/// Operators of any number of arguments: what stands between them, and the value for none.
const std::map<ASTNodeType_t, std::pair<std::string_view, std::string_view>>& chains() {
  static const std::map<ASTNodeType_t, std::pair<std::string_view, std::string_view>> table{
      {AST_PLUS, {" + ", "0"}},           {AST_TIMES, {"*", "1"}},
      {AST_LOGICAL_AND, {" and ", "1"}},  {AST_LOGICAL_OR, {" or ", "0"}},
      {AST_RELATIONAL_EQ, {" == ", "1"}}, {AST_RELATIONAL_NEQ, {" != ", "1"}},
      {AST_RELATIONAL_LT, {" < ", "1"}},  {AST_RELATIONAL_LEQ, {" <= ", "1"}},
      {AST_RELATIONAL_GT, {" > ", "1"}},  {AST_RELATIONAL_GEQ, {" >= ", "1"}}};
  return table;
}

class Translator {
 public:
  explicit Translator(const Vocabulary& vocabulary) : vocabulary_(vocabulary) {}

  [[nodiscard]] std::string operator()(const ASTNode& node) const {
    switch (node.getType()) {
      case AST_INTEGER: return fmt::format("{}", node.getInteger());
      case AST_REAL: return number_text(node.getReal());
      case AST_REAL_E: return fmt::format("{}*1e{}", number_text(node.getMantissa()), node.getExponent());
      case AST_RATIONAL: return fmt::format("{}/({})", node.getNumerator(), node.getDenominator());
      case AST_NAME:
        if (!SyntaxChecker::isValidSBMLSId(node.getName()))
          refuse(std::string("this is not valid SBML: '") + node.getName() + "' is not an identifier");
        return vocabulary_.name(node.getName());
      case AST_NAME_TIME: return vocabulary_.time;
      case AST_FUNCTION_RATE_OF:
        if (node.getNumChildren() != 1 || node.getChild(0)->getType() != AST_NAME)
          refuse("rateOf needs one identifier");
        return vocabulary_.rate_of(node.getChild(0)->getName());
      default: return of_operation(node, arguments(node));
    }
  }

 private:
  [[noreturn]] void refuse(std::string message) const { throw Refusal{vocabulary_.line, std::move(message)}; }

  /// libSBML nests a long sum two at a time, which would pass the limit on brackets.
  [[nodiscard]] Texts arguments(const ASTNode& node) const {
    Texts texts;
    for (unsigned i = 0; i < node.getNumChildren(); ++i) {
      const ASTNode& child = *node.getChild(i);
      const bool is_additive =
          node.getType() == AST_PLUS || (node.getType() == AST_MINUS && node.getNumChildren() == 2);
      const bool continues = i == 0 && (is_additive ? child.getType() == AST_PLUS || child.getType() == AST_MINUS
                                                    : node.getType() == AST_TIMES && child.getType() == AST_TIMES);
      texts.push_back(continues || child.getType() == AST_NAME ? (*this)(child) : "(" + (*this)(child) + ")");
    }
    return texts;
  }

  [[nodiscard]] std::string of_operation(const ASTNode& node, const Texts& texts) const {
    const ASTNodeType_t type = node.getType();
    if (const auto chain = chains().find(type); chain != chains().end()) {
      const bool is_trivial = texts.empty() || (texts.size() == 1 && node.isRelational());
      return is_trivial ? std::string(chain->second.second) : fmt::format("{}", fmt::join(texts, chain->second.first));
    }
    if (type == AST_FUNCTION) return fmt::format("{}({})", function_text(node.getName()), fmt::join(texts, ", "));
    if (type == AST_FUNCTION_MAX || type == AST_FUNCTION_MIN)
      return fmt::format("{}({})", type == AST_FUNCTION_MAX ? "max" : "min", fmt::join(texts, ", "));
    if (type == AST_FUNCTION_PIECEWISE) return piecewise(texts);
    if (type == AST_LOGICAL_XOR) {
      std::string odd = "0";
      for (const std::string& text : texts) odd = fmt::format("({}) != ({} != 0)", odd, text);
      return odd;
    }
    if (!node.hasCorrectNumberArguments() && type != AST_FUNCTION_LOG && type != AST_FUNCTION_ROOT)
      refuse("a MathML operator has the wrong number of arguments");
    const std::string first = texts.empty() ? "" : texts.front();
    const std::string last = texts.empty() ? "" : texts.back();
    if (type == AST_MINUS) return (texts.size() == 2 ? first + " - " : "-") + last;
    if (type == AST_FUNCTION_LOG)
      return texts.size() == 1 || first == "(10)" ? fmt::format("log10({})", last)
                                                  : fmt::format("log({})/log({})", last, first);
    if (type == AST_FUNCTION_ROOT) return fmt::format("{}^(1/{})", last, texts.size() == 1 ? "2" : first);
    const auto pattern = patterns().find(type);
    if (pattern == patterns().end())
      refuse(fmt::format("the MathML element '{}' is not supported", node.getName() == nullptr ? "?" : node.getName()));
    return fmt::format(fmt::runtime(pattern->second), first, last);
  }

  /// Values and conditions in turn. Many are halved, as each `if` would add a level of brackets.
  static std::string piecewise(std::span<const std::string> texts) {
    constexpr std::size_t most_nested = 40;
    if (texts.size() > 2 * most_nested) {
      const std::size_t half = texts.size() / 4 * 2;
      std::string any = texts[1];
      for (std::size_t i = 3; i < half; i += 2) any += " or " + texts[i];
      return fmt::format("if({}, {}, {})", any, piecewise(texts.first(half - 1)), piecewise(texts.subspan(half)));
    }
    std::string result;
    for (std::size_t i = 0; i + 1 < texts.size(); i += 2) result += fmt::format("if({}, {}, ", texts[i + 1], texts[i]);
    return result + (texts.size() % 2 == 1 ? texts.back() : "nan()") + std::string(texts.size() / 2, ')');
  }

  const Vocabulary& vocabulary_;
};

}  // namespace

std::string translate_math(const ASTNode& node, const Vocabulary& vocabulary) { return Translator(vocabulary)(node); }

std::string number_text(double value) {
  if (std::isnan(value)) return "nan()";
  return std::isinf(value) ? (value > 0 ? "infinity()" : "-infinity()") : fmt::format("{}", value);
}

std::string name_text(const std::string& id) { return id == "t" || id == "pi" ? "`" + id + "`" : id; }

std::string function_text(const std::string& id) { return id + "_function"; }

}  // namespace rxn::sbml
