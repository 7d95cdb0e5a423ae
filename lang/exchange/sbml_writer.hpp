#pragma once

#include "lang/model/model.hpp"

namespace rxn {

/// SBML Level 3 Version 2, in which each species' symbol is its amount. Names that SBML does not allow are spelt in
/// ASCII. Throws InputError if a parameter has no value.
std::string write_sbml(const Model& model);

}  // namespace rxn
