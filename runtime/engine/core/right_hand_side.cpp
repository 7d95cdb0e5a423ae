#include "runtime/engine/core/right_hand_side.hpp"
#include "lang/model/features.hpp"

namespace rxn::engine {

Rates& RightHandSide::rates_at(double time, std::span<const double> state) {
  if (!rates_) {
    refuse_features(prepared_.model(), "a function of the present state alone",
                    {Feature::delayed_rates, Feature::implicit_parts});
    Rates made(prepared_.kernel());
    made.set_parameters(prepared_.values().parameters);
    rates_.emplace(std::move(made));
  }
  rates_->update_modes(time, state);
  return *rates_;
}

void RightHandSide::rates(double time, std::span<const double> state, std::span<double> rates) {
  const std::scoped_lock lock(mutex_);
  rates_at(time, state).evaluate(time, state, rates);
}

void RightHandSide::jacobian(double time, std::span<const double> state, std::span<double> matrix) {
  const std::scoped_lock lock(mutex_);
  const SparsePattern& pattern = prepared_.kernel().jacobian().pattern;
  std::vector<double> entries(pattern.indices.size());
  rates_at(time, state).evaluate_jacobian(time, state, entries);
  std::ranges::fill(matrix, 0);
  for (std::size_t row = 0; row < size(); ++row) {
    for (std::size_t k = pattern.starts[row]; k < pattern.starts[row + 1]; ++k)
      matrix[row * size() + pattern.indices[k]] = entries[k];
  }
}

}  // namespace rxn::engine
