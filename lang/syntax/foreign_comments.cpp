#include "lang/syntax/foreign_comments.hpp"

#include "lang/support/edits.hpp"
#include "lang/support/unicode.hpp"
#include "lang/syntax/scanning.hpp"

namespace rxn::syntax {
namespace {

/// `a // b` and `a % b` are arithmetic in other languages.
bool may_be_operator(std::string_view before, std::string_view after, const Vocabulary& vocabulary) {
  const char32_t last = last_code(before_blanks(before));
  return (continues_name(last) || last == ')') && !trim(after).empty() &&
         std::ranges::all_of(names_in(after), [&](std::string_view name) { return vocabulary.defines(name); });
}

/// Gives each line of the block a '#'. A block that has code after it moves to the end of its line.
std::vector<Edit> block_as_lines(std::string_view text, std::size_t open, std::size_t close) {
  const std::size_t line_end = std::min(text.find('\n', close), text.size());
  const std::string_view after = trim(text.substr(close + 2, line_end - close - 2));
  const std::string_view inside = text.substr(open + 2, close - open - 2);
  std::string comment = "#";
  for (const char byte : before_blanks(inside)) comment += byte == '\n' ? "\n#" : std::string(1, byte);
  if (after.empty()) return {{open, line_end, comment}};
  if (holds(inside, "\n")) return {{open, close + 2, comment + '\n'}};
  return {{open, line_end, std::string(after) + ' ' + comment}};
}

}  // namespace

std::optional<Explanation> explain_foreign_comment(Span line, const Vocabulary& vocabulary) {
  const std::string_view code = vocabulary.code().substr(line.begin, line.end - line.begin);
  const std::size_t mark = std::min({code.find("//"), code.find("/*"), code.find('%')});
  if (mark == nowhere) return std::nullopt;
  const std::string_view before = code.substr(0, mark);
  const std::size_t open = line.begin + mark;
  const std::string_view text = line.source->text();
  const std::size_t length = code[mark] == '%' ? 1 : 2;
  const std::string_view after = code.substr(mark + length);
  Span place = Span::of(*line.source, text.substr(open, length));
  Diagnostic diagnostic{place, "a comment starts with '#'", "write # and then the comment"};

  if (code.substr(mark).starts_with("/*")) {
    const std::size_t close = text.find("*/", open + 2);
    if (close == nowhere) return Explanation{std::move(diagnostic).with_code(Code::foreign_comment), line};
    line.end = std::max<std::uint32_t>(line.end, close + 2);
    return Explanation{
        std::move(diagnostic).with_fix(Code::foreign_comment, block_as_lines(text, open, close), Certainty::sure),
        line};
  }
  const bool is_arithmetic = may_be_operator(before, after, vocabulary);
  const bool is_percentage = is_digit(before.empty() ? ' ' : before.back()) ||
                             (is_digit(static_cast<char>(last_code(before_blanks(before)))) && after.empty());
  if (code[mark] == '%' && (is_arithmetic || is_percentage || before.ends_with('\\'))) return std::nullopt;
  const std::vector<Edit> fix{replacing(place, "#")};
  if (is_arithmetic) {
    diagnostic.help += "; or, to divide and round down, floor(a/b)";
  } else {
    diagnostic.help = "write " + edited(line, fix);
  }
  return Explanation{
      std::move(diagnostic).with_fix(Code::foreign_comment, fix, is_arithmetic ? Certainty::guess : Certainty::sure),
      line};
}

}  // namespace rxn::syntax
