#include "runtime/numerics/simulate/projector.hpp"

#include <algorithm>
#include <cmath>

namespace rxn {

Projector::Projector(const Kernel& kernel) : rates_(kernel), corrections_(kernel.size()) {}

void Projector::restart(std::span<const double> parameters, double time, std::span<const double> state) {
  rates_.set_parameters(parameters);
  rates_.update_modes(time, state);
}

void Projector::project(double time, std::span<double> state) {
  // From so near, each round doubles the digits.
  constexpr int rounds = 3;
  for (int round = 0; round < rounds; ++round) {
    rates_.evaluate(time, state, corrections_);
    if (!std::ranges::all_of(corrections_, [](double each) { return std::isfinite(each); })) return;
    for (std::size_t i = 0; i < corrections_.size(); ++i) state[i] += corrections_[i];
  }
}

bool Projector::is_singular_at_zero(std::size_t species, std::span<const double> state) {
  const auto determines_it = [&](const Reaction& each) {
    return each.law == Reaction::Law::equation && each.changes[0].species == species;
  };
  if (state[species] == 0 || std::ranges::none_of(rates_.kernel().model().reactions, determines_it)) return false;
  std::vector<double> probe(state.begin(), state.end());
  probe[species] = 0;
  rates_.evaluate(0, probe, corrections_);
  return !std::isnormal(corrections_[species]);
}

}  // namespace rxn
