#pragma once

#include "lang/model/system.hpp"
#include "lang/support/lazy.hpp"

namespace rxn {

/// A model that no longer changes, with its formulas written out, and the equations that follow from it whatever its
/// values are. Each of those is derived on first use. Copies share everything.
class SharedModel {
 public:
  /// Throws InputError past the limits on size.
  explicit SharedModel(Model model);

  [[nodiscard]] const Model& operator*() const { return *model_; }
  [[nodiscard]] const Model* operator->() const { return model_.get(); }
  [[nodiscard]] const System& system() const;
  [[nodiscard]] const std::vector<Gradient>& jacobian() const;
  [[nodiscard]] const std::vector<bool>& sinks() const;

  [[nodiscard]] Expr written_out(const Expr& expr) const;
  /// The same equations, with other values for some parameters and starting amounts.
  [[nodiscard]] SharedModel with_values(const std::vector<ValueChange>& changes) const;

 private:
  std::shared_ptr<const Model> model_;
  Lazy<System> system_;
  Lazy<std::vector<Gradient>> jacobian_;
  Lazy<std::vector<bool>> sinks_;
};

}  // namespace rxn
