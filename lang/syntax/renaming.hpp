#pragma once

#include "lang/syntax/rewriting.hpp"

/// Faults whose fix changes a name wherever it stands in the file.
namespace rxn::syntax {

/// For a name with a hyphen or a charge, such as `IL-6` or `H+`, given the part before the sign. The fix is sure if
/// that part never stands alone.
std::optional<Diagnostic> rename_signed_name(Span stem, const Vocabulary& vocabulary);

/// Finds such a name in a broken statement. `statement` is where its text stands.
std::optional<Diagnostic> explain_sign_in_name(Span statement, const Broken& broken);

/// `dy/dx`, where x is what this language calls t.
std::optional<Diagnostic> explain_independent_variable(Span statement, const Broken& broken);

}  // namespace rxn::syntax
