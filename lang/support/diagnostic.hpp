#pragma once

#include <stdexcept>
#include <string>
#include <vector>

#include "lang/support/advice.hpp"
#include "lang/support/source.hpp"

namespace rxn {

/// A span with a copy of its surroundings, so that it can outlive the source. Line 0 is nowhere.
struct Place {
  Place() = default;
  Place(Span span);  // NOLINT(google-explicit-constructor)

  std::string file;
  std::size_t line = 0;
  /// In characters, from 1.
  std::size_t column = 0;
  /// The line in three parts, shortened if it is long.
  std::string before, marked, after;
};

enum class Severity : std::uint8_t { error, warning, note };

/// The kind of a fault. codes.hpp lists them.
enum class Code : std::uint8_t;

/// Puts `text` in place of some bytes of a source's decoded text.
struct Edit {
  std::size_t begin = 0;
  std::size_t end = 0;
  std::string text;
};

/// Whether a fix is the one sensible reading of what was written. Only then may a program apply it.
enum class Certainty : std::uint8_t { guess, sure };

struct Diagnostic {
  Place place;
  std::string message;
  /// The likely fix, in words.
  std::string help{};
  Severity severity = Severity::error;
  std::vector<Diagnostic> notes{};
  Code code{};
  /// To the file of `place`: in order, and apart.
  std::vector<Edit> fix{};
  Certainty certainty = Certainty::guess;
  /// Follows the help, in the words of the front.
  Advice advice{};

  Diagnostic&& with_advice(Advice more) &&;
  Diagnostic&& with_code(Code kind) &&;
  Diagnostic&& with_fix(Code kind, std::vector<Edit> edits, Certainty how_sure) &&;
  Diagnostic&& with_note(Place where, std::string text) &&;
};

/// The model is wrong, unreadable, unsupported or past a limit.
class InputError : public std::runtime_error {
 public:
  explicit InputError(std::vector<Diagnostic> diagnostics);
  explicit InputError(Diagnostic diagnostic) : InputError(std::vector{std::move(diagnostic)}) {}
  explicit InputError(std::string message) : InputError(Diagnostic{{}, std::move(message)}) {}

  [[nodiscard]] const std::vector<Diagnostic>& diagnostics() const { return diagnostics_; }

 private:
  std::vector<Diagnostic> diagnostics_;
};

/// A request is wrong, or a name or value in it does not fit the model.
class UsageError : public InputError {
 public:
  explicit UsageError(std::string message, std::string help = "")
      : InputError(Diagnostic{{}, std::move(message), std::move(help)}) {}
  explicit UsageError(Diagnostic diagnostic) : InputError(std::move(diagnostic)) {}
};

/// Gathers the independent errors of one pass.
class ErrorList {
 public:
  ErrorList();
  explicit ErrorList(std::size_t limit) : limit_(limit) {}

  /// Drops repeats. Throws all that it has at the limit on reported errors.
  void add(Diagnostic diagnostic);
  [[nodiscard]] bool empty() const { return errors_.empty(); }
  /// Throws InputError with the errors in the order of their lines.
  void throw_if_any();

 private:
  std::vector<Diagnostic> errors_;
  std::size_t limit_;
};

struct TextStyle {
  bool colour = false;
  bool unicode = true;
  Wording wording{};
};

/// The help, and then the advice.
std::string help_of(const Diagnostic& diagnostic, const Wording& wording);

/// `file:line:column: error: …`, the line with a caret, and the help. Safe to send to a terminal.
std::string render(const Diagnostic& diagnostic, TextStyle style = {});

/// The candidate that `name` most likely misspells, or nothing.
std::string closest_name(std::string_view name, const std::vector<std::string>& candidates);
/// "did you mean 'x'?", or else `otherwise`.
std::string suggest_name(std::string_view name, const std::vector<std::string>& candidates, std::string otherwise = "");

}  // namespace rxn
