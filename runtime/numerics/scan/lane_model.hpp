#pragma once

#include "runtime/numerics/kernel/kernel.hpp"

namespace rxn {

/// A model as the lanes see it. The modes of its switches are further parameters, so its rates are smooth.
struct LaneModel {
  /// Nothing if a rate then still depends on the time, or a switch watches something that is not linear.
  static std::optional<LaneModel> of(const Kernel& kernel);

  std::vector<Expr> rates;
  /// For each way out of the present modes: how far off it is, which is positive, and then how fast that changes.
  std::vector<Expr> guards{};
};

/// The same rates. A population's is its size times a rate for each head, which may take fewer products.
std::vector<Expr> with_own_factors_out(std::vector<Expr> rates, const Model& model);

}  // namespace rxn
