#include "runtime/numerics/scan/lane_model.hpp"

#include "lang/model/system.hpp"
#include "lang/symbolic/derivative.hpp"
#include "lang/symbolic/transform.hpp"

namespace rxn {
namespace {

Expr with_own_factor_out(const Expr& rate, const Expr& species) {
  std::vector<Expr> per_head;
  for (const Expr& term : rate.terms()) {
    const auto is_whole_power = [&](const Expr& factor) {
      return factor.base() == species && factor.exponent().integer() > 0;
    };
    if (std::ranges::none_of(term.factors(), is_whole_power)) return rate;
    per_head.push_back(term / species);
  }
  return species * sum(std::move(per_head));
}

}  // namespace

std::optional<LaneModel> LaneModel::of(const Kernel& kernel) {
  LaneModel model{kernel.switches.empty() ? kernel.source().system().rates : kernel.rates_in_modes()};
  std::vector<Expr> modes;
  for (std::size_t k = 0; k < kernel.switches.size(); ++k)
    modes.push_back(Expr::symbol(Role::parameter, kernel.model().parameters.size() + k, "mode"));
  for (Expr& rate : model.rates) {
    rate = substitute(rate, Role::local, modes);
    if (rate.has(Role::time)) return std::nullopt;
  }
  for (std::size_t k = 0; k < modes.size(); ++k) {
    const Expr watched = substitute(kernel.switches[k].watched, Role::local, modes);
    std::vector<Expr> drifts{derivative(watched, Expr::time())};
    if (drifts[0].varies()) return std::nullopt;
    for (const auto& [i, slope] : species_gradient(watched, false)) {
      if (slope.varies()) return std::nullopt;
      drifts.push_back(slope * model.rates[i]);
    }
    const Expr drift = sum(std::move(drifts));
    if (kernel.switches[k].type == Switch::Type::floor) {
      model.guards.insert(model.guards.end(), {watched - modes[k], drift, modes[k] + 1 - watched, -drift});
    } else {
      model.guards.insert(model.guards.end(), {modes[k] * watched, modes[k] * drift});
    }
  }
  return model;
}

std::vector<Expr> with_own_factors_out(std::vector<Expr> rates, const Model& model) {
  for (std::size_t i = 0; i < rates.size(); ++i) rates[i] = with_own_factor_out(rates[i], model.species[i].symbol);
  return rates;
}

}  // namespace rxn
