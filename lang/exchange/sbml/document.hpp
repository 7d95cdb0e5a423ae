#pragma once

#include <sbml/SBMLDocument.h>

#include <memory>

#include "lang/exchange/sbml/translation.hpp"

namespace rxn::sbml {

/// A document that has a model, with its submodels flattened. Throws Refusal.
std::unique_ptr<SBMLDocument> read_flat_document(const Request& request, std::vector<Refusal>& warnings);

}  // namespace rxn::sbml
