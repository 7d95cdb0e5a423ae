#pragma once

#include "lang/model/read.hpp"

namespace rxn {

/// SBML of any level, with the comp package. What is not supported is refused by name. Nothing is fetched: other
/// documents come through the options' loader, and entities are refused. Throws InputError.
Reading read_sbml(const std::shared_ptr<const Source>& source, const ReadOptions& options);

/// SBML lets any species go negative. This marks as amounts those that provably never do, at the model's values.
void find_amounts(Model& model, const std::vector<std::string>& sbml_species);

/// The same document, with its units, notes and annotations, and with the settings and the end time that `model` was
/// read with. Nothing if a setting has no place in it.
std::optional<std::string> revised_sbml(const Source& source, const ReadOptions& options, const Model& model);

}  // namespace rxn
