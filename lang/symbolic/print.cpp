#include "lang/symbolic/print.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>

namespace rxn {
namespace {

/// How tightly a piece of text binds, loosest first.
enum class Binding : std::uint8_t { either, both, negation, comparison, sum, product, power, atom };

struct Piece {
  std::string text;
  Binding binding;
};

int factor_rank(const Expr& factor) {
  const Expr& base = factor.base();
  if (base.is(Kind::number)) return 0;
  if (base.is(Kind::symbol)) return 1 + static_cast<int>(base.role());
  constexpr int after_symbols = 10;
  return after_symbols + (base.is(Kind::call) || factor.exponent() == Rational(1, 2) ? 1 : 0);
}

/// 0.15 reads better than 3/20, but 1/1024 better than 0.0009765625.
std::optional<std::string> short_decimal(const Rational& value) {
  auto decimal = value.to_decimal();
  if (!decimal || value.is_integer()) return decimal;
  const std::size_t as_fraction =
      value.numerator().to_decimal().value_or("").size() + value.denominator().to_decimal().value_or("").size();
  return decimal->size() <= as_fraction + 2 ? decimal : std::nullopt;
}

class Printer {
 public:
  explicit Printer(const Notation& notation) : notation_(notation) {}

  [[nodiscard]] std::string at(const Expr& expr, Binding least) const { return wrap(piece(expr), least); }

 private:
  [[nodiscard]] std::string wrap(Piece piece, Binding least) const {
    return piece.binding < least ? notation_.brackets(piece.text) : std::move(piece.text);
  }

  [[nodiscard]] Piece piece(const Expr& expr) const {
    if (expr.is(Role::local) && expr.name().ends_with("(0)")) {
      const Expr species = Expr::symbol(Role::local, 0, expr.name().substr(0, expr.name().size() - 3));
      return {notation_.name(species) + notation_.brackets(notation_.number("0")), Binding::atom};
    }
    if (expr.is(Kind::symbol)) return {notation_.name(expr), Binding::atom};
    if (expr.is(Kind::sum)) return of_sum(expr);
    if (expr.is(Kind::call)) return of_call(expr);
    if (expr.value().sign() >= 0) return magnitude(expr);
    return {notation_.sign("-") + wrap(magnitude(expr), Binding::product), Binding::sum};
  }

  [[nodiscard]] Piece of_sum(const Expr& expr) const {
    // A textbook opens with a positive term where there is one.
    std::vector<Expr> terms(expr.operands().begin(), expr.operands().end());
    const auto positive = std::ranges::find_if(terms, [](const Expr& term) { return term.value().sign() > 0; });
    if (positive != terms.end()) std::rotate(terms.begin(), positive, positive + 1);
    std::string text = at(terms[0], Binding::sum);
    for (const Expr& term : std::span(terms).subspan(1)) {
      text += notation_.sign(term.value().sign() < 0 ? " - " : " + ");
      text += wrap(magnitude(term), Binding::product);
    }
    return {std::move(text), Binding::sum};
  }

  /// A number, product or power without its sign.
  [[nodiscard]] Piece magnitude(const Expr& expr) const {
    if (expr.is(Kind::symbol)) return piece(expr);
    std::vector<Expr> factors(expr.factors().begin(), expr.factors().end());
    if (!std::ranges::is_sorted(factors, {}, factor_rank)) std::ranges::stable_sort(factors, {}, factor_rank);
    std::vector<Piece> above;
    above.reserve(factors.size() + 1);
    std::vector<Piece> below;
    for (const Expr& factor : factors) {
      const bool divides = factor.exponent().is(Kind::number) && factor.exponent().value().sign() < 0;
      (divides ? below : above).push_back(of_power(factor.base(), divides ? -factor.exponent() : factor.exponent()));
    }
    if (const Rational size = expr.value().abs(); !size.is_one()) add_coefficient(size, above, below);
    if (above.empty()) above.push_back(of_decimal("1"));
    if (below.empty()) return multiply(above);
    const bool stacks = notation_.stacks();
    return {notation_.fraction(wrap(multiply(above), stacks ? Binding::either : Binding::product),
                               wrap(multiply(below), stacks ? Binding::either : Binding::power)),
            Binding::product};
  }

  void add_coefficient(const Rational& size, std::vector<Piece>& above, std::vector<Piece>& below) const {
    const auto decimal = short_decimal(size);
    const bool bracketed = std::ranges::any_of(above, [](const Piece& p) { return p.binding == Binding::sum; });
    const bool halves = size.numerator().is_one() && size.denominator() < 10 && (bracketed || !below.empty());
    if (decimal && !halves) {
      above.insert(above.begin(), of_decimal(*decimal));
    } else {
      if (!size.numerator().is_one()) above.insert(above.begin(), magnitude(size.numerator()));
      if (!size.is_integer()) below.insert(below.begin(), magnitude(size.denominator()));
    }
  }

  [[nodiscard]] Piece of_decimal(const std::string& decimal) const {
    const bool times_ten = notation_.stacks() && decimal.find('e') != std::string::npos;
    return {notation_.number(decimal), times_ten ? Binding::product : Binding::atom};
  }

  [[nodiscard]] Piece multiply(const std::vector<Piece>& factors) const {
    if (factors.size() == 1) return factors[0];
    std::string text;
    for (const Piece& factor : factors) {
      if (!text.empty()) text += notation_.sign("*");
      text += wrap(factor, Binding::product);
    }
    return {std::move(text), Binding::product};
  }

  [[nodiscard]] Piece of_power(const Expr& base, const Expr& exponent) const {
    if (exponent.is_one()) return piece(base);
    if (exponent == Rational(1, 2)) {
      const Piece inside = piece(base);
      return {notation_.root(inside.text, inside.binding == Binding::atom && base.operands().empty()), Binding::power};
    }
    return {
        notation_.power(at(base, Binding::atom), at(exponent, notation_.stacks() ? Binding::either : Binding::atom)),
        Binding::power};
  }

  [[nodiscard]] Piece of_call(const Expr& expr) const {
    const Function function = expr.function();
    if (function == Function::rounded) return piece(expr[0]);
    if (function == Function::logical_not) {
      return {notation_.sign("not ") + at(expr[0], Binding::atom), Binding::negation};
    }
    if (is_condition(function)) {
      Binding binding = Binding::comparison;
      if (!is_comparison(function)) binding = function == Function::logical_and ? Binding::both : Binding::either;
      const Binding inner = is_comparison(function) ? Binding::sum : binding;
      return {at(expr[0], inner) + notation_.sign(fmt::format(" {} ", info(function).name)) + at(expr[1], inner),
              binding};
    }
    std::vector<std::string> arguments;
    for (const Expr& argument : expr.operands()) arguments.push_back(at(argument, Binding::either));
    return {notation_.call(function, arguments), Binding::atom};
  }

  const Notation& notation_;
};

}  // namespace

std::string Notation::root(const std::string& argument, bool /*bare*/) const { return "sqrt(" + argument + ")"; }

std::string Notation::call(Function function, const std::vector<std::string>& arguments) const {
  return fmt::format("{}({})", info(function).name, fmt::join(arguments, ", "));
}

std::string UnicodeNotation::name(const Expr& symbol) const { return symbol.is(Role::pi) ? "π" : symbol.name(); }

std::string UnicodeNotation::sign(std::string_view spelling) const {
  static constexpr auto spellings = std::to_array<std::pair<std::string_view, std::string_view>>({{"*", "·"},
                                                                                                  {"-", "−"},
                                                                                                  {"+/-", "±"},
                                                                                                  {" +/- ", " ± "},
                                                                                                  {" - ", " − "},
                                                                                                  {" <= ", " ≤ "},
                                                                                                  {" >= ", " ≥ "},
                                                                                                  {" != ", " ≠ "}});
  const auto* found = std::ranges::find(spellings, spelling, [](const auto& pair) { return pair.first; });
  return std::string(found == spellings.end() ? spelling : found->second);
}

std::string UnicodeNotation::power(const std::string& base, const std::string& exponent) const {
  static constexpr auto raised = std::to_array<std::string_view>({"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"});
  if (exponent.find_first_not_of("0123456789") != std::string::npos) return Notation::power(base, exponent);
  std::string text = base;
  for (const char digit : exponent) text += raised[digit - '0'];
  return text;
}

std::string UnicodeNotation::root(const std::string& argument, bool bare) const {
  return "√" + (bare ? argument : brackets(argument));
}

std::string print(const Expr& expr, const Notation& notation) { return Printer(notation).at(expr, Binding::either); }

std::string print_factor(const Expr& expr, const Notation& notation) {
  return Printer(notation).at(expr, Binding::product);
}

}  // namespace rxn
