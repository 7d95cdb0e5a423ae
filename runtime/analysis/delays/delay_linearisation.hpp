#pragma once

#include "lang/model/system.hpp"
#include "runtime/analysis/delays/characteristic_roots.hpp"
#include "runtime/analysis/structure/dynamics.hpp"

namespace rxn {

/// Rates with delays, near a constant solution. A lag that depends on the state counts with its value there, as nothing
/// moves (Cooke and Huang, 1996).
class DelayLinearisation {
 public:
  /// The laws behind the coordinates must hold with the delays.
  DelayLinearisation(const Model& model, const System& system, const Coordinates& coordinates);

  /// One for each of a linear system's terms.
  [[nodiscard]] const std::vector<Expr>& lags() const { return lags_; }
  /// Nothing where a slope is not a number, or a lag is no length of time.
  [[nodiscard]] std::optional<LinearDelaySystem> at(std::span<const double> parameters,
                                                    std::span<const double> state) const;

 private:
  std::vector<Expr> lags_;
  /// In the present, and then for each lag.
  std::vector<Matrix<Expr>> slopes_;
};

/// Whether some condition or corner in the rates is undecided at this constant state.
bool is_at_a_switch(std::span<const Expr> rates, const Values& values, std::span<const double> state);

}  // namespace rxn
