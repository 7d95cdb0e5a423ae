#pragma once

#include "lang/syntax/rewriting.hpp"

namespace rxn::syntax {

struct Explanation {
  Diagnostic diagnostic;
  /// The broken statement. Parsing goes on after it.
  Span statement;
};

/// Works out what the user meant by each broken statement of one source, and says how to write that.
class Explainer {
 public:
  explicit Explainer(const Source& source) : source_(source) {}

  /// For the statement that starts at `begin`.
  Explanation explain(std::size_t begin, const Fault& fault);

 private:
  /// Made at the first fault, so that a sound file does not pay for it.
  const Vocabulary& vocabulary();
  [[nodiscard]] Span span(std::size_t begin, std::size_t end) const;
  [[nodiscard]] std::size_t line_end(std::size_t offset) const;
  /// Without the blanks and the comment at its end.
  Span code_between(std::size_t begin, std::size_t end);
  /// Where the statement ends in the notation that it seems to be in: Antimony's goes on after a ';'.
  std::size_t foreign_end(std::size_t begin, std::size_t end, const Fault& fault);

  Diagnostic offer(Span place, Span statement, Rewriting rewriting);
  Explanation explain_latex(Span line, Span found);
  Diagnostic explain_leading_operator(Span statement, Span found);
  std::optional<Diagnostic> explain_by_mending(Span statement, Fault fault, Span found);

  const Source& source_;
  std::optional<Vocabulary> vocabulary_;
};

}  // namespace rxn::syntax
