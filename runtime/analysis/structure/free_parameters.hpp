#pragma once

#include "lang/model/values.hpp"

namespace rxn {

/// The reactions with every value put in except the `free` ones, which become the only parameters. A free species
/// stands for its starting amount. Events that are kept must change species only.
Model with_free_parameters(const Model& source, const Values& values, std::span<const Expr> free,
                           bool keeps_events = false);

}  // namespace rxn
