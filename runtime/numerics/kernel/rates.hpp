#pragma once

#include <optional>

#include "runtime/numerics/kernel/kernel.hpp"

namespace rxn {

/// One thread's use of a kernel: the right-hand side and the Jacobian, for given parameters and modes.
class Rates {
 public:
  explicit Rates(const Kernel& kernel);

  [[nodiscard]] const Kernel& kernel() const { return kernel_; }
  [[nodiscard]] std::span<const double> parameters() const { return parameters_; }
  [[nodiscard]] std::span<const double> modes() const { return modes_; }
  void set_parameters(std::span<const double> parameters);
  /// It must outlive the rates' use.
  void set_history(const History* history);
  [[nodiscard]] const History* history() const { return history_; }
  /// Lets a state be this far outside the domain of a root. The numbers may change, and must outlive the rates' use.
  void allow_for(std::span<const double> uncertainty) { uncertainty_ = uncertainty; }
  /// Sets every switch's mode to what it is at this point.
  void update_modes(double time, std::span<const double> state);

  /// dx/dt in the present modes. Where they give no number, as just past the end of a branch, in the point's own.
  void evaluate(double time, std::span<const double> state, std::span<double> rates);
  /// The entries of `kernel().jacobian().pattern`. One that is not finite, as for √x at 0, is given as zero.
  void evaluate_jacobian(double time, std::span<const double> state, std::span<double> entries);

 private:
  /// forward·x[a]·x[b] − backward·x[c]·x[d]
  struct NetFlux {
    double forward, backward;
    std::uint32_t a, b, c, d;
  };

  void evaluate_in_modes(double time, std::span<const double> state, std::span<double> rates);

  const Kernel& kernel_;
  const History* history_ = nullptr;
  std::vector<double> parameters_, modes_;
  std::span<const double> uncertainty_;
  Evaluator<double> constant_evaluator_, flux_evaluator_, watched_evaluator_;
  std::optional<Evaluator<double>> slope_evaluator_;
  std::vector<NetFlux> net_fluxes_;
  std::vector<double> constants_, coefficients_, padded_state_, fluxes_, slopes_;
};

/// The mode of a switch whose watched expression has this value.
double mode_of(Switch::Type type, double watched);

}  // namespace rxn
