#pragma once

#include "lang/symbolic/print.hpp"

namespace rxn {

/// For text mode. What pdflatex's own fonts lack is spelt in ASCII.
std::string latex_text(std::string_view text);

/// Mathematics for pdflatex with amsmath.
class LatexNotation : public Notation {
 public:
  [[nodiscard]] std::string name(const Expr& symbol) const override;
  [[nodiscard]] std::string number(const std::string& decimal) const override;
  [[nodiscard]] std::string sign(std::string_view spelling) const override;
  [[nodiscard]] std::string brackets(const std::string& inside) const override;
  [[nodiscard]] std::string fraction(const std::string& above, const std::string& below) const override;
  [[nodiscard]] std::string power(const std::string& base, const std::string& exponent) const override;
  [[nodiscard]] std::string root(const std::string& argument, bool bare) const override;
  [[nodiscard]] std::string call(Function function, const std::vector<std::string>& arguments) const override;
  [[nodiscard]] bool stacks() const override { return true; }

 private:
  [[nodiscard]] std::string word(const std::string& text, std::string_view font) const;
  /// Part of a name that has more than ASCII letters and digits.
  [[nodiscard]] virtual std::string unusual_word(const std::string& text) const;
};

/// For MathJax and KaTeX, which know Unicode but few commands of text mode.
class WebLatexNotation final : public LatexNotation {
  [[nodiscard]] std::string unusual_word(const std::string& text) const override;
};

}  // namespace rxn
