#pragma once

#include "lang/model/model.hpp"

namespace rxn {

/// The model's own `.rxn` text with these values written in, and its comments and layout kept. Where that cannot be
/// done, as for SBML or a value inside a module, the whole model is written afresh. `model` is as it was read.
std::string text_with_values(Model model, const std::vector<std::pair<Expr, double>>& values);

/// Some species' values, and the number from 0 of the `start` line that they replace. Past the last, they are a new
/// one.
struct NewStart {
  std::size_t number;
  std::vector<std::pair<std::string, double>> values;
};

/// The model's `.rxn` text with this end time and these starts written in.
std::string text_with_runs(std::string text, const Model& model, std::optional<double> end,
                           const std::vector<NewStart>& starts);

}  // namespace rxn
