#pragma once

#include <string>

#include "lang/symbolic/print.hpp"
#include "runtime/output/figure/figure.hpp"

namespace rxn {

/// A name as it is typeset: `beta2`, `beta_2` and `β₂` all have the stem β and the subscript 2.
struct NameParts {
  std::string stem, subscript;
};
NameParts split_name(const Expr& symbol);

/// Gives a figure's markup.
class LabelNotation final : public UnicodeNotation {
 public:
  [[nodiscard]] std::string name(const Expr& symbol) const override;
  [[nodiscard]] std::string number(const std::string& decimal) const override;
  [[nodiscard]] std::string power(const std::string& base, const std::string& exponent) const override;
};

std::string label_of(const Expr& expr);
/// To at most this many significant digits.
std::string label_of(double value, int digits = 4);
/// Without its styles.
std::string plain_text(const std::string& label);
/// Generous, as the reader's font is not known.
double label_width(const std::string& label, double size);
/// Cut short with an ellipsis if it is wider.
std::string shortened_label(const std::string& label, double size, double width);
/// Broken at spaces.
std::vector<std::string> wrapped_label(const std::string& label, double size, double width);

}  // namespace rxn
