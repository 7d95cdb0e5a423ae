#pragma once

#include "runtime/analysis/simplify/simplifier.hpp"

namespace rxn {

/// A unit for the time, and for each species and parameter of the rates, in which the rates keep their form.
struct Units {
  /// Each is a product of powers of the parameters that become 1, or −1. A species in it stands for its start.
  ExprMap<Expr> of{};
  std::vector<Expr> removed{};
};

/// The scalings that leave the equations as they are form the null space of the exponents (Hubert and Labahn). Of the
/// sets of parameters that they can remove, this takes the one that clears the nonlinear functions, with the simplest
/// units. A parameter that is zero or may change its sign is never removed.
Units choose_units(const std::vector<Expr>& rates, const Simplifier& simplify);

}  // namespace rxn
