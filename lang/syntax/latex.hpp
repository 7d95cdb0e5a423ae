#pragma once

#include <string>
#include <string_view>

namespace rxn::syntax {

/// Whether a line has LaTeX's commands, braces or dollars.
bool looks_like_latex(std::string_view line);

struct PlainText {
  std::string text;
  /// The first command that could not be put in plain text. If there is one, `text` is of no use.
  std::string_view unknown_command;
};

/// A line of LaTeX as a book prints it: `\frac{dx}{dt} &= \alpha x_{1} \\` is `dx/dt = alpha x_1`.
/// Factors may still stand side by side.
PlainText from_latex(std::string_view line);

}  // namespace rxn::syntax
