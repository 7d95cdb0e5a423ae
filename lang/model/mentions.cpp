#include "lang/model/mentions.hpp"

#include <algorithm>

#include "lang/support/unicode.hpp"

namespace rxn {

using syntax::Form;
using syntax::Node;

Mentions::Mentions(const syntax::File& file) {
  for (const Node& statement : file.statements) {
    if (statement.form == Form::module || statement.form == Form::use) continue;
    for_each_descendant(statement, [&](const Node& node, const Node& parent) {
      const bool takes_arguments =
          parent.form == Form::call || parent.form == Form::function || parent.form == Form::module_use;
      if (node.form == Form::name && !(takes_arguments && &node == &parent[0]))
        mentions_[canonical_name(node.text())].push_back({&node, &parent});
    });
  }
}

std::span<const Mentions::Mention> Mentions::of(std::string_view name) const {
  const auto found = mentions_.find(canonical_name(name));
  return found == mentions_.end() ? std::span<const Mention>() : found->second;
}

const Node* statement_at(const syntax::File& file, Span span) {
  const auto found =
      std::ranges::lower_bound(file.statements, span.end, {}, [](const Node& node) { return node.span.end; });
  const bool is_inside =
      found != file.statements.end() && found->span.source == span.source && found->span.begin <= span.begin;
  return is_inside ? &*found : nullptr;
}

}  // namespace rxn
