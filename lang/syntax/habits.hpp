#pragma once

#include "lang/syntax/rewriting.hpp"

namespace rxn::syntax {

/// Undoes one habit from a book or another program, if that takes the grammar past the fault.
std::optional<Rewriting> undo_habit(const Broken& broken);

/// Whether the word is a unit of measurement, such as "day" or "mM".
bool is_unit(std::string_view word);

}  // namespace rxn::syntax
