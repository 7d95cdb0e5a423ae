#pragma once

#include <sbml/SBMLTypes.h>

#include "lang/exchange/sbml/translation.hpp"

namespace rxn::sbml {

/// The text of the document with the changes, in Level 3. Empty if a change has no place in it.
std::string revised(SBMLDocument& document, const Revision& revision);

}  // namespace rxn::sbml
