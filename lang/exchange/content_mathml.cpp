#include "lang/exchange/content_mathml.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace rxn {
namespace {

std::string apply_element(std::string_view operation, const std::string& arguments) {
  return fmt::format("<apply><{}/>{}</apply>", operation, arguments);
}

std::string number_element(const Rational& value) {
  const std::string digits = fmt::format("{}", value.to_double());
  if (!value.to_decimal() && value.bits() < 53)
    return apply_element("divide", number_element(value.numerator()) + number_element(value.denominator()));
  if (!std::isfinite(value.to_double()))
    return value.sign() > 0 ? "<infinity/>" : apply_element("minus", "<infinity/>");
  const auto mark = digits.find('e');
  if (mark == std::string::npos) return fmt::format("<cn>{}</cn>", digits);
  return fmt::format(R"(<cn type="e-notation">{}<sep/>{}</cn>)", digits.substr(0, mark),
                     std::stoi(digits.substr(mark + 1)));
}

std::string element_name(Function function) {
  static constexpr auto names = std::to_array<std::pair<Function, std::string_view>>({{Function::log, "ln"},
                                                                                      {Function::log10, "log"},
                                                                                      {Function::ceil, "ceiling"},
                                                                                      {Function::less, "lt"},
                                                                                      {Function::less_equal, "leq"},
                                                                                      {Function::greater, "gt"},
                                                                                      {Function::greater_equal, "geq"},
                                                                                      {Function::equal, "eq"},
                                                                                      {Function::not_equal, "neq"}});
  const auto* special = std::ranges::find(names, function, [](const auto& pair) { return pair.first; });
  if (special != names.end()) return std::string(special->second);
  const std::string name(info(function).name);
  return function >= Function::asin && function <= Function::atanh ? "arc" + name.substr(1) : name;
}

struct MathWriter {
  const std::function<std::string(const Expr&)>& identifier;

  [[nodiscard]] std::string all(std::span<const Expr> operands) const {
    std::string text;
    for (const Expr& operand : operands) text += (*this)(operand);
    return text;
  }

  [[nodiscard]] std::string operator()(const Expr& expr) const {
    switch (expr.kind()) {
      case Kind::number: return number_element(expr.value());
      case Kind::symbol:
        if (expr.is(Role::time))
          return R"(<csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/time">t</csymbol>)";
        return expr.is(Role::pi) ? "<pi/>" : fmt::format("<ci>{}</ci>", identifier(expr));
      case Kind::sum: return apply_element("plus", all(expr.operands()));
      case Kind::call: return of_call(expr);
      default: return of_product(expr);
    }
  }

  [[nodiscard]] std::string of_product(const Expr& expr) const {
    std::vector<Expr> above{expr.value()};
    std::vector<Expr> below;
    for (const Expr& factor : expr.factors()) {
      const bool divides = factor.exponent().is(Kind::number) && factor.exponent().value().sign() < 0;
      divides ? below.push_back(power(factor, -1)) : above.push_back(factor);
    }
    if (!below.empty()) return apply_element("divide", (*this)(product(above)) + (*this)(product(below)));
    if (expr.is(Kind::power)) return apply_element("power", all(expr.operands()));
    return apply_element("times", all(std::span(above).subspan(expr.value().is_one() ? 1 : 0)));
  }

  [[nodiscard]] std::string of_call(const Expr& expr) const {
    switch (expr.function()) {
      case Function::rounded: return (*this)(expr[0]);
      case Function::delay:
        return fmt::format(
            R"(<apply><csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/delay">delay</csymbol>{}</apply>)",
            all(expr.operands()));
      case Function::infinity: return "<infinity/>";
      case Function::nan: return "<notanumber/>";
      case Function::if_else:
        return fmt::format("<piecewise><piece>{}{}</piece><otherwise>{}</otherwise></piecewise>", (*this)(expr[1]),
                           (*this)(expr[0]), (*this)(expr[2]));
      default: return apply_element(element_name(expr.function()), all(expr.operands()));
    }
  }
};

}  // namespace

std::string content_mathml(const Expr& expr, const std::function<std::string(const Expr&)>& identifier) {
  return fmt::format(R"(<math xmlns="http://www.w3.org/1998/Math/MathML">{}</math>)", MathWriter{identifier}(expr));
}

}  // namespace rxn
