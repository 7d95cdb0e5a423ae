#pragma once

#include "lang/model/read.hpp"
#include "lang/model/values.hpp"
#include "runtime/numerics/kernel/kernel.hpp"

namespace rxn::engine {

/// A model that has been read, with its values, equations and compiled code. Each of those is made on first use.
/// It never changes, and copies share everything, so threads can share it too.
class PreparedModel {
 public:
  /// Throws InputError past the limits on size.
  explicit PreparedModel(Reading reading);

  /// The same model with other values, and with whatever is worked out from them. Nothing is read again. Nothing is
  /// derived or compiled again either, unless the values change which species of an SBML model are amounts.
  [[nodiscard]] PreparedModel with_values(const std::vector<ValueChange>& changes) const;
  /// The same for settings such as `a=2*b`. Throws UsageError.
  [[nodiscard]] PreparedModel with_settings(const std::vector<std::string>& settings, const Wording& wording) const;

  /// Its formulas are written out.
  [[nodiscard]] const Model& model() const { return *source_; }
  [[nodiscard]] const SharedModel& source() const { return source_; }
  [[nodiscard]] const Kernel& kernel() const;
  /// Throws InputError if one is missing or not allowed.
  [[nodiscard]] const Values& values() const;
  /// Null if a parameter has no value.
  [[nodiscard]] const Values* values_if_given() const;

  [[nodiscard]] const std::vector<Diagnostic>& warnings_of_text() const { return notes_->warnings; }
  /// Those that need the values.
  [[nodiscard]] const std::vector<Diagnostic>& warnings_of_dynamics() const;

  /// An expression over the model's names, with its formulas written out. Throws UsageError that names `option`.
  [[nodiscard]] Expr read_expression(const std::string& text, std::string_view option) const;

 private:
  /// What the reader gave besides the model.
  struct Notes {
    std::vector<Diagnostic> warnings;
    std::vector<std::string> sbml_species;
  };

  PreparedModel(Kernel compiled, std::shared_ptr<const Notes> notes);

  SharedModel source_;
  std::shared_ptr<const Notes> notes_;
  Lazy<Kernel> kernel_;
  Lazy<Values> values_;
  Lazy<std::vector<Diagnostic>> warnings_of_dynamics_;
};

}  // namespace rxn::engine
