#pragma once

#include "lang/model/program.hpp"

namespace rxn {

/// One spelling for the ways to type a name: `β₁`, `beta_1` and `beta1`, or a Latin letter and its Cyrillic double.
std::string plain_spelling(std::string_view name);

/// Warns of a species whose name is likely a slip: for another species' (`Rabbits` for `Rabbit`), for a coefficient
/// and a species (`nB`), or for nothing (`null`).
void warn_of_twins(const Model& model, const Program& program, std::vector<Diagnostic>& warnings);

}  // namespace rxn
