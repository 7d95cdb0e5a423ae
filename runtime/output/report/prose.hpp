#pragma once

#include <complex>
#include <string>

#include "lang/support/advice.hpp"
#include "lang/symbolic/print.hpp"

namespace rxn {

/// An unsigned decimal of `digits` significant digits, or fewer where those are exact: "2.810", "5", "1.5e-9".
std::string short_decimal_text(double value, int digits = 4);

/// How running text with mathematics in it is written in one format. Markup is what a Notation gives.
class Prose {
 public:
  Prose(const Notation& spelling, Wording front) : notation(spelling), wording(front) {}
  virtual ~Prose() = default;

  /// Makes a user's text safe.
  [[nodiscard]] virtual std::string text(std::string_view plain) const = 0;
  /// Sets markup within a sentence.
  [[nodiscard]] virtual std::string inline_math(const std::string& markup) const { return markup; }

  [[nodiscard]] std::string math(const Expr& expr) const { return inline_math(print(expr, notation)); }
  [[nodiscard]] std::string number(double value, int digits = 4) const {
    return inline_math(number_markup(value, digits));
  }
  /// The parts with '=' between them.
  [[nodiscard]] std::string equality(const std::vector<std::string>& markups) const;

  [[nodiscard]] std::string markup(const Expr& expr) const { return print(expr, notation); }
  [[nodiscard]] std::string number_markup(double value, int digits = 4) const;
  /// A symbol that is not the model's, such as λ.
  [[nodiscard]] std::string letter_markup(std::string name) const {
    return notation.name(Expr::symbol(Role::local, 0, std::move(name)));
  }
  /// dX/dt
  [[nodiscard]] virtual std::string rate_markup(const Expr& species) const { return "d" + markup(species) + "/dt"; }

  const Notation& notation;
  Wording wording;
};

/// "a", "a and b", "a, b and c".
std::string join_words(const std::vector<std::string>& words, std::string_view conjunction = "and");
/// "1 reaction", "2 reactions". Without a plural, an s is added.
std::string counted(std::size_t count, std::string_view singular, std::string_view plural = "");

}  // namespace rxn
