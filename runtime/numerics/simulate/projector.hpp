#pragma once

#include "runtime/numerics/kernel/rates.hpp"

namespace rxn {

/// Takes a state that a run's errors have moved back to where the algebraic rules hold and the fast reactions rest.
class Projector {
 public:
  /// The kernel is a model's projection.
  explicit Projector(const Kernel& kernel);

  /// Takes the parameters and modes that hold from now on.
  void restart(std::span<const double> parameters, double time, std::span<const double> state);
  [[nodiscard]] std::span<const double> modes() const { return rates_.modes(); }
  void project(double time, std::span<double> state);
  /// Whether the species is the unknown of a rule that has no regular solution at zero, as y³ = x has none.
  [[nodiscard]] bool is_singular_at_zero(std::size_t species, std::span<const double> state);

 private:
  Rates rates_;
  std::vector<double> corrections_;
};

}  // namespace rxn
