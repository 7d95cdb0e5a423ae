#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace rxn::syntax {

struct Rewriting {
  /// The rule of this language that the statement broke.
  std::string_view lesson;
  std::string statement;
};

/// Tries the habits that people bring from books and other programs on a broken statement. What it gives does parse.
std::optional<Rewriting> undo_habits(std::string_view statement);

}  // namespace rxn::syntax
