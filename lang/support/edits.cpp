#include "lang/support/edits.hpp"

#include <algorithm>

#include "lang/support/unicode.hpp"

namespace rxn {

Edit difference(Span span, std::string_view text) {
  std::string_view old = span.text();
  std::size_t head = std::ranges::mismatch(old, text).in1 - old.begin();
  while (head > 0 && head < old.size() && is_continuation_byte(old[head])) --head;
  old.remove_prefix(head);
  text.remove_prefix(head);
  std::size_t tail = std::mismatch(old.rbegin(), old.rend(), text.rbegin(), text.rend()).first - old.rbegin();
  while (tail > 0 && is_continuation_byte(old[old.size() - tail])) --tail;
  return {span.begin + head, span.end - tail, std::string(text.substr(0, text.size() - tail))};
}

std::string edited(std::string_view text, std::span<const Edit> edits, std::size_t origin) {
  std::string result;
  std::size_t done = 0;
  for (const Edit& edit : edits) {
    if (edit.begin < origin || edit.end > origin + text.size()) continue;
    result.append(text.substr(done, edit.begin - origin - done)).append(edit.text);
    done = edit.end - origin;
  }
  return result.append(text.substr(done));
}

}  // namespace rxn
