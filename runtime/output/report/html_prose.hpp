#pragma once

#include "lang/model/model.hpp"
#include "runtime/output/report/prose.hpp"

namespace rxn {

/// HTML, with the mathematics in MathML.
class HtmlProse final : public Prose {
 public:
  explicit HtmlProse(Wording front = {});

  [[nodiscard]] std::string text(std::string_view plain) const override;
  [[nodiscard]] std::string inline_math(const std::string& markup) const override;
  [[nodiscard]] std::string rate_markup(const Expr& species) const override;
  /// With fractions at full size.
  [[nodiscard]] static std::string display_math(const std::string& markup);
  /// The two sides with an arrow between them, and a mass-action constant above it if `with_rate`.
  [[nodiscard]] std::string reaction_markup(const Reaction& reaction, bool with_rate) const;
};

}  // namespace rxn
