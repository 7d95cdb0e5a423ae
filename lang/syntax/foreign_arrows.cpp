#include "lang/syntax/foreign_arrows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <vector>

#include "lang/syntax/unicode.hpp"

namespace rxn::syntax {
namespace {

constexpr auto none = std::string_view::npos;

/// The length of the run of arrow strokes that `text` starts with.
std::size_t stroke_length(std::string_view text) {
  std::size_t length = 0;
  while (length < text.size()) {
    const Character next = first_character(text.substr(length));
    if (!is_minus(next.code) && std::u32string_view(U"<>=→←↔⇌⇋⇄⇆⟶⟵⟷⇒").find(next.code) == none) break;
    length += next.bytes;
  }
  return length;
}

bool holds_any(std::string_view text, std::u32string_view codes) {
  return code_points(text).find_first_of(codes) != none;
}

std::vector<std::string_view> words(std::string_view text) {
  std::vector<std::string_view> found;
  for (std::size_t begin = 0; begin < text.size();) {
    const std::size_t end = std::min(text.find_first_of(" \t+-*/^()", begin), text.size());
    if (end > begin) found.push_back(text.substr(begin, end - begin));
    begin = end + 1;
  }
  return found;
}

/// A formula that names a reactant is the whole flux, as in Antimony.
std::string one_arrow(std::string_view rate, std::string_view reactants) {
  const auto is_reactant = [&](std::string_view word) {
    return is_name(word) && std::ranges::any_of(words(reactants), [&](std::string_view reactant) {
             return reactant.substr(std::min(reactant.find_first_not_of("0123456789."), reactant.size())) == word;
           });
  };
  if (std::ranges::any_of(words(rate), is_reactant)) return fmt::format("=({})=>", rate);
  const bool subtracts = rate.find(" - ") != none;
  return fmt::format(fmt::runtime(subtracts ? "-({})->" : "-{}->"), rate);
}

std::string_view unwrapped(std::string_view rates) {
  rates = trim(rates);
  const bool wrapped =
      rates.size() > 1 && (rates[0] == '(' || rates[0] == '[') && rates.find_first_of(")]") == rates.size() - 1;
  return wrapped ? rates.substr(1, rates.size() - 2) : rates;
}

/// The products, and the rates that follow them after ';', ',', '@', '[' or just a space.
std::pair<std::string_view, std::string_view> split_rates(std::string_view right) {
  std::size_t mark = right.find_first_of(";,@[");
  const std::string_view head = trim(right.substr(0, mark));
  const std::size_t space = head.find_last_of(" \t");
  if (space != none && is_name(words(head.substr(0, space)).empty() ? "" : words(head.substr(0, space)).back()) &&
      head.find_last_not_of(" \t", space) != head.rfind('+') && head[space + 1] != '+') {
    mark = head.data() - right.data() + space;
  }
  if (mark == none) return {trim(right), ""};
  std::string_view rates = right.substr(right[mark] == '[' ? mark : mark + 1);
  rates = rates.substr(0, rates.find(';'));
  return {trim(right.substr(0, mark)), rates.find_first_of("=>") == none ? unwrapped(rates) : ""};
}

std::string_view or_nothing(std::string_view side) { return side.empty() ? "0" : side; }

}  // namespace

std::optional<Diagnostic> explain_foreign_arrow(Span line) {
  const std::string_view text = line.text().substr(0, line.text().find('#'));
  std::size_t begin = 0;
  for (int depth = 0; begin < text.size() && (depth > 0 || stroke_length(text.substr(begin, 4)) == 0); ++begin) {
    if (text[begin] == ';' || text[begin] == '"') return std::nullopt;
    if (text[begin] == '(') ++depth;
    if (text[begin] == ')') --depth;
  }
  std::string_view arrow = text.substr(begin, stroke_length(text.substr(begin)));
  std::string_view left = trim(text.substr(0, begin));
  if (arrow.empty() || left.starts_with("when ")) return std::nullopt;
  const bool backward = holds_any(arrow, U"<←⟵");
  const bool forward = holds_any(arrow, U">→⟶⇒");
  if (backward && !forward) {
    // `A <-k-> B` has a rate between its two heads.
    const std::size_t rate_begin = begin + arrow.size();
    std::size_t rate_end = rate_begin;
    while (rate_end < text.size() && stroke_length(text.substr(rate_end, 4)) == 0) ++rate_end;
    const std::string_view head = text.substr(rate_end, stroke_length(text.substr(rate_end)));
    if (!holds_any(head, U">→") || trim(text.substr(rate_begin, rate_end - rate_begin)).empty()) return std::nullopt;
    const std::string_view right = split_rates(text.substr(rate_end + head.size())).first;
    return Diagnostic{
        Span::of(*line.source, text.substr(begin, rate_end + head.size() - begin)),
        "a two-way arrow needs a rate for each direction",
        fmt::format("write {} <-k_back- -{}-> {}", left, trim(text.substr(rate_begin, rate_end - rate_begin)), right)};
  }
  const bool two_way = (backward && forward) || holds_any(arrow, U"↔⇌⇋⇄⇆⟷");
  if ((!forward && !two_way) || arrow == ">" || arrow == ">=") return std::nullopt;

  auto [right, rates] = split_rates(text.substr(begin + arrow.size()));
  if (const auto label = left.find(':'); label != none) left = trim(left.substr(label + 1));
  if (const auto comma = left.rfind(','); comma != none) {
    rates = unwrapped(left.substr(0, comma));
    left = trim(left.substr(comma + 1));
  }
  std::string written = one_arrow(rates.empty() ? "k" : rates, left);
  if (two_way && !written.starts_with('=')) {
    const auto comma = rates.find(',');
    written = fmt::format("<-{}- -{}->", comma == none ? "k_back" : trim(rates.substr(comma + 1)),
                          rates.empty() ? "k" : trim(rates.substr(0, comma)));
  }
  std::string message = rates.empty() ? "this arrow has no rate" : "the rate belongs inside the arrow";
  if (two_way) message = "a two-way reaction is written as two arrows, each with its rate";
  return Diagnostic{Span::of(*line.source, arrow), std::move(message),
                    fmt::format("write {} {} {}", or_nothing(left), written, or_nothing(right))};
}

}  // namespace rxn::syntax
