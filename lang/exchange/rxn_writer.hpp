#pragma once

#include "lang/model/model.hpp"
#include "lang/symbolic/print.hpp"

namespace rxn {

/// `.rxn` text that reads back as a model with the same equations, values and events. A flux that is mass action is
/// written with single arrows.
std::string write_rxn(const Model& model);

/// "F + R", "2F", "(1 + c/b) F"; `nothing` for an empty side. `gap` stands between a coefficient and its species.
std::string write_side(const std::vector<Participant>& side, const Notation& notation = Notation(),
                       const std::string& nothing = "0", const std::string& gap = " ");

}  // namespace rxn
