#pragma once

#include "lang/model/program.hpp"

namespace rxn {

/// Warns of statements that are of another kind than was meant: `ẋ = -x` is a value, `2. A` is two of A, and so on.
/// These can be the cause of errors, so the model need not be whole.
void warn_of_misread_statements(const Model& model, const Program& program, std::vector<Diagnostic>& warnings);

/// Warns of arithmetic that likely lost a superscript or a bracket on its way from a book: `1.5×10-3`, `V*S/K + S`.
void warn_of_misread_arithmetic(const Model& model, const Program& program, std::vector<Diagnostic>& warnings);

}  // namespace rxn
