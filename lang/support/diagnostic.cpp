#include "lang/support/diagnostic.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <span>
#include <tuple>

#include "lang/support/limits.hpp"
#include "lang/support/unicode.hpp"

namespace rxn {
namespace {

constexpr std::size_t context_bytes = 70;
constexpr std::size_t longest_message = 600;

std::string head(std::string_view text, std::size_t most) {
  if (text.size() <= most) return std::string(text);
  while (most > 0 && is_continuation_byte(text[most])) --most;
  return std::string(text.substr(0, most)) + "...";
}

std::string tail(std::string_view text) {
  if (text.size() <= context_bytes) return std::string(text);
  text.remove_prefix(text.size() - context_bytes);
  while (!text.empty() && is_continuation_byte(text[0])) text.remove_prefix(1);
  return "..." + std::string(text);
}

/// Edits that turn one into the other, where swapping two neighbours is one edit.
std::size_t edit_distance(const std::u32string& a, const std::u32string& b) {
  std::vector table(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      std::size_t& best = table[i][j];
      best = std::max(i, j);
      if (i == 0 || j == 0) continue;
      best = std::min({table[i - 1][j] + 1, table[i][j - 1] + 1, table[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        best = std::min(best, table[i - 2][j - 2] + 1);
    }
  }
  return table.back().back();
}

}  // namespace

Place::Place(Span span) {
  if (span.source == nullptr) return;
  file = span.source->name();
  line = span.line();
  const std::string_view text = span.source->line_text(line);
  const std::size_t begin = span.begin - span.source->line_start(line);
  const std::size_t length = std::min<std::size_t>(span.end - span.begin, text.size() - begin);
  column = 1 + begin - std::ranges::count_if(text.substr(0, begin), is_continuation_byte);
  before = tail(text.substr(0, begin));
  marked = head(text.substr(begin, length), context_bytes);
  after = head(text.substr(begin + length), context_bytes);
}

Diagnostic&& Diagnostic::with_note(Place where, std::string text) && {
  notes.push_back({std::move(where), std::move(text), "", Severity::note});
  return std::move(*this);
}

Diagnostic&& Diagnostic::with_advice(Advice more) && {
  advice = std::move(more);
  return std::move(*this);
}

Diagnostic&& Diagnostic::with_code(Code kind) && {
  code = kind;
  return std::move(*this);
}

Diagnostic&& Diagnostic::with_fix(Code kind, std::vector<Edit> edits, Certainty how_sure) && {
  fix = std::move(edits);
  certainty = fix.empty() ? Certainty::guess : how_sure;
  return std::move(*this).with_code(kind);
}

InputError::InputError(std::vector<Diagnostic> diagnostics)
    : std::runtime_error(diagnostics.front().message), diagnostics_(std::move(diagnostics)) {}

ErrorList::ErrorList() : limit_(limits::reported_errors) {}

void ErrorList::add(Diagnostic diagnostic) {
  const auto same = [&](const Diagnostic& known) {
    return known.message == diagnostic.message && known.place.file == diagnostic.place.file &&
           known.place.line == diagnostic.place.line && known.place.column == diagnostic.place.column;
  };
  if (std::ranges::any_of(std::span(errors_).last(std::min(errors_.size(), limits::reported_errors)), same)) return;
  errors_.push_back(std::move(diagnostic));
  if (errors_.size() < limit_) return;
  errors_.push_back({{}, fmt::format("stopping after {} errors", errors_.size()), "", Severity::note});
  throw_if_any();
}

void ErrorList::throw_if_any() {
  if (errors_.empty()) return;
  std::ranges::stable_sort(errors_, {}, [](const Diagnostic& error) {
    return std::tuple(error.place.line == 0, std::string_view(error.place.file), error.place.line, error.place.column);
  });
  throw InputError(errors_);
}

std::string help_of(const Diagnostic& diagnostic, const Wording& wording) {
  return diagnostic.help + wording(diagnostic.advice);
}

std::string render(const Diagnostic& diagnostic, TextStyle style) {
  static constexpr auto words = std::to_array<std::string_view>({"error", "warning", "note"});
  static constexpr auto colours = std::to_array<std::string_view>({"1;31", "1;33", "1;36"});
  const auto severity = static_cast<std::size_t>(diagnostic.severity);
  const auto safe = [&](std::string_view text) {
    const std::string shortened = head(text, longest_message);
    return style.unicode ? printable(shortened) : to_ascii(shortened);
  };
  const auto painted = [&](std::string_view text) {
    return style.colour ? fmt::format("\x1b[{}m{}\x1b[0m", colours[severity], text) : std::string(text);
  };
  const Place& place = diagnostic.place;
  std::string text = place.line == 0 ? "rxnrun" : fmt::format("{}:{}:{}", safe(place.file), place.line, place.column);
  text += fmt::format(": {}: {}\n", painted(words[severity]), safe(diagnostic.message));
  if (place.line != 0) {
    const std::string number = fmt::format("{:4}", place.line);
    const std::string before = safe(place.before);
    const std::string marked = safe(place.marked);
    text += fmt::format("{} | {}{}{}\n", number, before, marked, safe(place.after));
    text += fmt::format("{:{}} | {:{}}{}\n", "", number.size(), "", display_width(before),
                        painted(std::string(std::max<std::size_t>(display_width(marked), 1), '^')));
  }
  if (const std::string help = help_of(diagnostic, style.wording); !help.empty())
    text += fmt::format("  help: {}\n", safe(help));
  for (const Diagnostic& note : diagnostic.notes) text += render(note, style);
  return text;
}

std::string closest_name(std::string_view name, const std::vector<std::string>& candidates) {
  constexpr std::size_t longest_compared = 60;
  if (name.size() > longest_compared) return "";
  // In ASCII and lower case, so that `beta` finds β and `r` finds R.
  const auto plain = [](std::string_view text) { return code_points(lower_case(to_ascii(text))); };
  const std::u32string wanted = plain(name);
  std::size_t least = wanted.size() / 3 + 1;
  std::string closest;
  constexpr std::size_t most_compared = 2000;
  for (std::size_t i = 0; i < std::min(candidates.size(), most_compared); ++i) {
    if (candidates[i] == name || candidates[i].size() > longest_compared) continue;
    const std::size_t distance = edit_distance(wanted, plain(candidates[i]));
    if (distance < least) std::tie(least, closest) = std::tie(distance, candidates[i]);
  }
  return closest;
}

std::string suggest_name(std::string_view name, const std::vector<std::string>& candidates, std::string otherwise) {
  const std::string closest = closest_name(name, candidates);
  return closest.empty() ? std::move(otherwise) : fmt::format("did you mean '{}'?", closest);
}

}  // namespace rxn
