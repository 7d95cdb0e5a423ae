#pragma once

#include <vector>

#include "lang/model/program.hpp"

namespace rxn {

/// Decides what each name is, and reads the statements into a model. A statement with an error is left out.
/// Parameters without a value are not an error yet.
Model build_model(Program& program, ErrorList& errors, std::vector<Diagnostic>& warnings);

}  // namespace rxn
