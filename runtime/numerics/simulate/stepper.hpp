#pragma once

#include <memory>

#include "runtime/numerics/kernel/rates.hpp"
#include "runtime/numerics/simulate/error_scale.hpp"
#include "runtime/numerics/simulate/linear_solver.hpp"
#include "runtime/numerics/simulate/sensitivities.hpp"

namespace rxn {

/// What a stepper reads. The run owns it, and restarts the stepper when any of it jumps.
struct Problem {
  /// A stepper works on the extended state, which is the species and then any sensitivities.
  [[nodiscard]] std::size_t species() const { return rates.kernel().size(); }
  [[nodiscard]] std::size_t size() const {
    return species() + (sensitivities != nullptr ? sensitivities->all().size() : 0);
  }
  void extend(std::span<const double> state, std::span<double> extended) const;
  void evaluate(double time, std::span<const double> extended, std::span<double> slopes) const {
    rates.evaluate(time, extended.first(species()), slopes.first(species()));
    if (sensitivities != nullptr) sensitivities->evaluate(time, extended, slopes.subspan(species()));
  }
  /// The error allowed in a sensitivity of this size, of a species that has this amount.
  [[nodiscard]] double allowed_in_sensitivity(std::size_t i, double amount, double sensitivity) const {
    return sensitivities->looseness() *
           scale.allowed(i, std::max({std::abs(amount), std::abs(sensitivity), sensitivities->floor()}));
  }

  Rates& rates;
  const ErrorScale& scale;
  /// Species that must stay exactly zero.
  const std::vector<bool>& absent;
  /// Amounts that the true solution keeps non-negative, so that a step which does not is wrong.
  const std::vector<bool>& stays_non_negative;
  /// Null if the run has none.
  Sensitivities* sensitivities = nullptr;
};

/// An adaptive method. As a Step it is the last one taken.
class Stepper : public Step {
 public:
  virtual void restart(double time, std::span<const double> state) = 0;
  /// Takes one step that ends at `limit` or before. False on step-size underflow: no step is short enough.
  virtual bool advance(double limit) = 0;
  [[nodiscard]] virtual std::span<const double> state() const = 0;
  [[nodiscard]] virtual std::size_t rejections() const = 0;
  /// The species whose error did most to keep the last steps short.
  [[nodiscard]] virtual std::size_t limiting_species() const = 0;
};

/// The explicit Runge–Kutta pair of Dormand and Prince (1980), of orders 5 and 4, from Boost.Odeint.
std::unique_ptr<Stepper> make_explicit_stepper(const Problem& problem);
/// Backward differentiation formulas (BDF) of orders 1 to 5 with the analytic Jacobian, from SUNDIALS' CVODE. The
/// solver is for the Jacobian's pattern.
std::unique_ptr<Stepper> make_stiff_stepper(const Problem& problem, std::unique_ptr<LinearSolver> solver);

}  // namespace rxn
