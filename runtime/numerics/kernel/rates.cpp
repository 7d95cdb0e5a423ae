#include "runtime/numerics/kernel/rates.hpp"

#include <algorithm>

namespace rxn {

double mode_of(Switch::Type type, double watched) {
  if (type == Switch::Type::floor || std::isnan(watched)) return std::floor(watched);
  return watched == 0 ? 0 : std::copysign(1, watched);
}

Rates::Rates(const Kernel& kernel)
    : kernel_(kernel),
      modes_(kernel.switches.size()),
      constant_evaluator_(kernel.constants),
      flux_evaluator_(kernel.fluxes),
      watched_evaluator_(kernel.watched),
      net_fluxes_(kernel.simple_fluxes.size() - kernel.transfers.size()),
      constants_(kernel.constants.outputs.size()),
      coefficients_(kernel.changes.coefficients.size()),
      padded_state_(kernel.size() + 1, 1),
      fluxes_(kernel.fluxes.outputs.size() + net_fluxes_.size()) {}

void Rates::set_parameters(std::span<const double> parameters) {
  parameters_.assign(parameters.begin(), parameters.end());
  constant_evaluator_.set_parameters(parameters);
  flux_evaluator_.set_parameters(parameters);
  watched_evaluator_.set_parameters(parameters);
  if (slope_evaluator_) slope_evaluator_->set_parameters(parameters);
  for (std::size_t i = 0; i < constants_.size(); ++i) constants_[i] = constant_evaluator_[i];
  for (std::size_t i = 0; i < net_fluxes_.size(); ++i) {
    const auto [forward, backward, changes] = kernel_.simple_fluxes[i];
    net_fluxes_[i] = {
        constants_[forward.constant], constants_[backward.constant], forward.a, forward.b, backward.a, backward.b};
  }
  std::ranges::transform(kernel_.changes.coefficients, coefficients_.begin(),
                         [&](std::uint32_t i) { return constants_[i]; });
}

void Rates::set_history(const History* history) {
  history_ = history;
  flux_evaluator_.set_history(history);
  watched_evaluator_.set_history(history);
}

void Rates::update_modes(double time, std::span<const double> state) {
  // Each round settles one more level of switches that read other switches.
  for (bool changed = !modes_.empty(); changed;) {
    watched_evaluator_.set_locals(modes_);
    watched_evaluator_.evaluate(time, state);
    changed = false;
    for (std::size_t i = 0; i < modes_.size(); ++i) {
      const double mode = mode_of(kernel_.switches[i].type, watched_evaluator_[i]);
      changed = changed || (mode != modes_[i] && !(std::isnan(mode) && std::isnan(modes_[i])));
      modes_[i] = mode;
    }
  }
  flux_evaluator_.set_locals(modes_);
}

void Rates::evaluate(double time, std::span<const double> state, std::span<double> rates) {
  evaluate_in_modes(time, state, rates);
  if (modes_.empty() || std::ranges::all_of(rates, [](double rate) { return std::isfinite(rate); })) return;
  std::vector<double> held = modes_;
  update_modes(time, state);
  evaluate_in_modes(time, state, rates);
  modes_ = std::move(held);
  flux_evaluator_.set_locals(modes_);
}

void Rates::evaluate_in_modes(double time, std::span<const double> state, std::span<double> rates) {
  std::ranges::copy(state, padded_state_.begin());
  if (flux_evaluator_.size() > 0) flux_evaluator_.evaluate(time, state, uncertainty_);
  const double* x = padded_state_.data();
  double* flux = fluxes_.data();
  for (std::size_t i = 0; i < flux_evaluator_.size(); ++i) *flux++ = flux_evaluator_[i];
  for (const auto& [forward, backward, a, b, c, d] : net_fluxes_)
    *flux++ = forward * x[a] * x[b] - backward * x[c] * x[d];
  for (std::size_t row = 0; row < rates.size(); ++row)
    rates[row] = kernel_.changes.fluxes.dot(row, coefficients_.data(), fluxes_.data());
  if (kernel_.transfers.size() > 0) kernel_.transfers.add_rates(constants_, padded_state_, rates);
}

void Rates::evaluate_jacobian(double time, std::span<const double> state, std::span<double> entries) {
  const Kernel::Jacobian& jacobian = kernel_.jacobian();
  if (!slope_evaluator_) {
    slope_evaluator_.emplace(jacobian.slopes).set_parameters(parameters_);
    slopes_.resize(jacobian.simple_slopes.size() + jacobian.slopes.outputs.size());
  }
  std::ranges::copy(state, padded_state_.begin());
  slope_evaluator_->set_history(history_);
  slope_evaluator_->set_locals(modes_);
  slope_evaluator_->evaluate(time, state);
  double* next = slopes_.data();
  for (std::size_t i = 0; i < slope_evaluator_->size(); ++i) *next++ = (*slope_evaluator_)[i];
  for (const auto [constant, sign, other] : jacobian.simple_slopes)
    *next++ = sign * constants_[constant] * padded_state_[other];
  std::ranges::replace_if(slopes_, [](double slope) { return !std::isfinite(slope); }, 0);
  std::ranges::fill(entries, 0);
  for (const auto [entry, slope, coefficient] : jacobian.contributions)
    entries[entry] += constants_[coefficient] * slopes_[slope];
}

}  // namespace rxn
