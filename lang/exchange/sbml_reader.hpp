#pragma once

#include "lang/model/read.hpp"

namespace rxn {

/// SBML of any level, with the comp package. What is not supported is refused by name. Nothing is fetched: other
/// documents come through the options' loader, and entities are refused. Throws InputError.
Model read_sbml(const std::shared_ptr<const Source>& source, const ReadOptions& options);

}  // namespace rxn
