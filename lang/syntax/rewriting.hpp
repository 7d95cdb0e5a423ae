#pragma once

#include <optional>

#include "lang/support/codes.hpp"
#include "lang/syntax/fault.hpp"
#include "lang/syntax/vocabulary.hpp"

namespace rxn::syntax {

/// In bytes. Each repair parses the statement again, so a longer one gets only the grammar's own message.
constexpr std::size_t longest_rewritten = 4000;

/// A statement, written anew.
struct Rewriting {
  Code code;
  /// The rule of this language that it broke.
  std::string lesson;
  std::string text;
  Certainty certainty = Certainty::sure;
  /// The other reading, where the text is a guess between two.
  std::string alternative{};
};

/// A statement, and where the grammar gives up on it.
struct Broken {
  const std::string& text;
  Fault fault;
  const Vocabulary& vocabulary;

  [[nodiscard]] std::string_view before() const { return std::string_view(text).substr(0, fault.offset); }
  [[nodiscard]] std::string_view rest() const { return std::string_view(text).substr(fault.offset); }
  /// Whether the grammar leaves less of `changed` unread.
  [[nodiscard]] bool is_bettered_by(const std::string& changed) const;
};

/// Error repair: mends the statement where the grammar gives up, and again, until it parses. The lesson is that of the
/// first repair, and the whole is sure only if each is. Comments, strings and spacing are kept.
std::optional<Rewriting> rewrite(std::string_view statement, const Vocabulary& vocabulary);

}  // namespace rxn::syntax
