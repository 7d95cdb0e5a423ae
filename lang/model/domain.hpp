#pragma once

#include <functional>
#include <span>

#include "lang/symbolic/expr.hpp"

namespace rxn {

/// `result` is a product or power of the `operands`. Where simplifying it has cancelled a root, as √x·√x gives x, it is
/// made undefined again wherever that root was. Parameters are taken to be positive.
Expr within_domain(Expr result, std::span<const Expr> operands, const std::function<bool(const Expr&)>& is_amount);

}  // namespace rxn
