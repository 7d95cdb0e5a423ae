#include "lang/model/shared_model.hpp"

#include "lang/model/index_reduction.hpp"
#include "lang/model/values.hpp"
#include "lang/symbolic/transform.hpp"

namespace rxn {

SharedModel::SharedModel(Model model)
    : model_(std::make_shared<const Model>(with_index_reduced(with_formulas_written_out(std::move(model))))) {}

const System& SharedModel::system() const {
  return system_.get([&] { return derive_system(*model_); });
}

const std::vector<Gradient>& SharedModel::jacobian() const {
  return jacobian_.get([&] { return derive_jacobian(system()); });
}

const std::vector<bool>& SharedModel::sinks() const {
  return sinks_.get([&] { return find_sinks(system()); });
}

Expr SharedModel::written_out(const Expr& expr) const {
  return replace(
      expr, [&](const Expr& part) { return part.is(Role::formula) ? model_->quantity(part).value : std::nullopt; });
}

SharedModel SharedModel::with_values(const std::vector<ValueChange>& changes) const {
  Model model = *model_;
  for (const auto& [target, value, definition] : changes) model.set_value({target, written_out(value), definition});
  SharedModel changed = *this;
  changed.model_ = std::make_shared<const Model>(std::move(model));
  return changed;
}

}  // namespace rxn
