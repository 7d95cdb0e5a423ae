#pragma once

#include <string>
#include <string_view>

namespace rxn::sbml {

/// The XML as libSBML is to see it. Notes and other programs' annotations, which are most of a published file and slow
/// to parse, are left out unless they are wanted; lines keep their numbers. Throws Refusal for entities, which could
/// reach out of the file, for nesting that would overflow the stack, and for a number that libSBML would misread.
std::string screened(std::string_view xml, bool keeps_remarks);

}  // namespace rxn::sbml
