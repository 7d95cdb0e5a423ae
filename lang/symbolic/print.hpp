#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "lang/symbolic/expr.hpp"

namespace rxn {

/// How the pieces of a formula are spelt. The printer decides order and brackets; this base class writes `.rxn`.
class Notation {
 public:
  virtual ~Notation() = default;

  [[nodiscard]] virtual std::string name(const Expr& symbol) const { return symbol.name(); }
  /// Takes an unsigned decimal such as "0.5" or "2e-9".
  [[nodiscard]] virtual std::string number(const std::string& decimal) const { return decimal; }
  /// A sign, comparison or logical word, given in its `.rxn` spelling with the spaces that it has there.
  [[nodiscard]] virtual std::string sign(std::string_view spelling) const { return std::string(spelling); }
  [[nodiscard]] virtual std::string brackets(const std::string& inside) const { return "(" + inside + ")"; }
  [[nodiscard]] virtual std::string fraction(const std::string& above, const std::string& below) const {
    return above + "/" + below;
  }
  [[nodiscard]] virtual std::string power(const std::string& base, const std::string& exponent) const {
    return base + "^" + exponent;
  }
  /// `bare` tells whether the argument is a single name or number.
  [[nodiscard]] virtual std::string root(const std::string& argument, bool bare) const;
  [[nodiscard]] virtual std::string call(Function function, const std::vector<std::string>& arguments) const;
  /// Whether fractions and exponents are laid out in two dimensions, and so need no brackets.
  [[nodiscard]] virtual bool stacks() const { return false; }
};

/// For a terminal: a·R − b·F·R², √(a·d). The parser reads it back.
class UnicodeNotation : public Notation {
 public:
  [[nodiscard]] std::string name(const Expr& symbol) const override;
  [[nodiscard]] std::string sign(std::string_view spelling) const override;
  [[nodiscard]] std::string power(const std::string& base, const std::string& exponent) const override;
  [[nodiscard]] std::string root(const std::string& argument, bool bare) const override;
};

/// Within a product, numbers come first, then parameters, then species.
std::string print(const Expr& expr, const Notation& notation = Notation());
/// The same, bracketed unless it could stand as a factor in a product.
std::string print_factor(const Expr& expr, const Notation& notation = Notation());

}  // namespace rxn
