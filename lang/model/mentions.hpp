#pragma once

#include <span>
#include <unordered_map>

#include "lang/syntax/parse.hpp"

namespace rxn {

/// Calls `visitor(node, parent)` on each node below this one, in the order of the text.
template <class Visitor>
void for_each_descendant(const syntax::Node& parent, Visitor&& visitor) {
  for (const syntax::Node& child : parent.children) {
    visitor(child, parent);
    for_each_descendant(child, visitor);
  }
}

inline std::string_view text_before(Span span) { return std::string_view(span.source->text()).substr(0, span.begin); }
inline std::string_view text_after(Span span) { return std::string_view(span.source->text()).substr(span.end); }

/// Where each quantity's name stands in a file, outside its modules.
class Mentions {
 public:
  struct Mention {
    const syntax::Node* name;
    const syntax::Node* parent;
  };

  explicit Mentions(const syntax::File& file);

  /// In the order of the text.
  [[nodiscard]] std::span<const Mention> of(std::string_view name) const;

 private:
  std::unordered_map<std::string, std::vector<Mention>> mentions_;
};

/// The statement that the span lies in, unless that is in a module or another file.
const syntax::Node* statement_at(const syntax::File& file, Span span);

}  // namespace rxn
