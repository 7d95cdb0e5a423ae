#pragma once

#include "lang/model/mentions.hpp"
#include "lang/model/program.hpp"

namespace rxn {

/// Says what was probably meant by a name that the model does not define: a product, another program's function, or
/// another spelling. The model must be built as far as it can be.
class UnknownNames {
 public:
  UnknownNames(const Model& model, const Program& program);

  [[nodiscard]] Diagnostic explain_value(const Quantity& parameter) const;
  [[nodiscard]] Diagnostic explain_call(Scoped scoped) const;

 private:
  struct Product {
    std::vector<std::string_view> factors;
    Certainty certainty;
  };

  /// Nothing unless it has a value, a formula, an equation or reactions.
  [[nodiscard]] const Quantity* defined(std::string_view name) const;
  /// The word as known names run together. The last may be a function, if `is_function` says so.
  [[nodiscard]] std::optional<Product> as_product(const syntax::Node& word,
                                                  bool (*is_function)(std::string_view)) const;
  [[nodiscard]] std::optional<Diagnostic> as_other_spelling(const std::string& name, Diagnostic diagnostic) const;
  [[nodiscard]] bool is_sole_reactant(const Expr& rate_symbol, std::span<const std::string_view> factors) const;

  const Model& model_;
  const Program& program_;
  Mentions mentions_;
  std::vector<std::string> defined_names_;
  std::unordered_map<std::string_view, const Quantity*> defined_;
};

/// An error for each parameter that has no value, with what was probably meant.
void report_missing_values(const Model& model, const Program& program, ErrorList& errors);

}  // namespace rxn
