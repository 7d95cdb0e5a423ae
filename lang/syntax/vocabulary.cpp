#include "lang/syntax/vocabulary.hpp"

#include "lang/support/unicode.hpp"
#include "lang/syntax/scanning.hpp"

namespace rxn::syntax {
namespace {

/// Whether a name between these two pieces of a reaction is a whole term of one side.
bool is_term_of_side(std::string_view before, std::string_view after) {
  before = before_blanks(before.substr(0, before.find_last_not_of("0123456789.$") + 1));
  before = before_blanks(before.substr(0, before.find_last_not_of("0123456789.") + 1));
  const char32_t last = last_code(before);
  const char32_t next = first_code(after);
  const bool follows_head = is_one_of(last, U">→⟶⇒⟹↔⟷⇌⇋⇄⇆");
  if (is_one_of(next, U",@[") || next == 0) return follows_head || last == '+';
  return (follows_head || last == 0 || is_one_of(last, U"+:,")) &&
         (is_minus(next) || is_one_of(next, U"+<→⟶⇒←↔⇌⇄") || after.starts_with("=>") || after.starts_with("=("));
}

}  // namespace

Vocabulary::Vocabulary(std::string_view text) : code_(without_comments(text)) {
  const auto for_each_part = [&](std::string_view ends, auto note) {
    for (std::size_t begin = 0; begin < code_.size();) {
      const std::size_t end = std::min(code_.find_first_of(ends, begin), code_.size());
      (this->*note)(before_blanks(after_blanks(code().substr(begin, end - begin))));
      begin = end + 1;
    }
  };
  for_each_part(";\n", &Vocabulary::note_names);
  for_each_part("\n", &Vocabulary::note_dialect);
}

void Vocabulary::note_names(std::string_view statement) {
  const bool is_reaction = holds_arrow(statement);
  for (const std::string_view name : names_in(statement)) {
    const std::string_view before = statement.substr(0, name.data() - statement.data());
    const std::string_view after = after_blanks(statement.substr(before.size() + name.size()));
    Entry& known = entries_[name];
    known.mentions.push_back(name.data() - code_.data());
    const bool starts_flux = after.starts_with("=>") || (is_reaction && after.starts_with("=("));
    known.has_value |= (after.starts_with('=') && !after.starts_with("==") && !starts_flux) ||
                       after.starts_with("(0)") || (before.ends_with(':') && after.starts_with("=>"));
    known.is_formula |= after.starts_with(":=");
    known.is_boundary |= before.ends_with('$') && !statement.ends_with('$');
    known.is_species |= is_one_of(first_code(after), U"'′’") || (is_reaction && is_term_of_side(before, after));
    if (name.size() > 1 && name.starts_with('d') && after.starts_with('/') &&
        after_blanks(after.substr(1)).starts_with('d') && before.empty()) {
      entries_[name.substr(1)].is_species = true;
    }
  }
}

void Vocabulary::note_dialect(std::string_view line) {
  const std::string_view word = leading_word(line);
  const bool is_keyword = starts_name(first_code(after_blanks(line.substr(word.size()))));
  if (line == "done" || line.starts_with("@ ") || (is_keyword && is_one_of(word, {"par", "param", "aux", "init"})))
    dialect_ = Dialect::xpp;
  const std::vector<std::string_view> parts = split_outside_brackets(line, ';');
  if (parts.size() < 2 || parts[1].empty() || holds(parts[1], "=") || holds_arrow(parts[1]) || !holds_arrow(parts[0]))
    return;
  // A flux after ';' shows by naming a species, or by Antimony's label, `$`, `=>`, empty side or closing ';'.
  const bool has_empty_side = parts[0].starts_with("->") || parts[0].ends_with("->");
  if (parts[0].find_first_of(":$=") != nowhere || has_empty_side || (parts.size() == 3 && parts[2].empty()) ||
      std::ranges::any_of(names_in(parts[1]), [&](std::string_view name) { return is_species(name); })) {
    dialect_ = Dialect::antimony;
  }
}

const Vocabulary::Entry& Vocabulary::entry(std::string_view name) const {
  static const Entry unknown;
  const auto found = entries_.find(name);
  return found == entries_.end() ? unknown : found->second;
}

bool Vocabulary::defines(std::string_view name) const {
  const Entry& known = entry(name);
  return known.has_value || known.is_formula || known.is_species || name == "t" || name == "pi";
}

std::vector<std::string_view> Vocabulary::undefined_names() const {
  std::vector<std::string_view> names;
  for (const auto& [name, known] : entries_) {
    if (!defines(name)) names.push_back(name);
  }
  return names;
}

bool Vocabulary::explains(std::string_view word) const {
  return defines(word) || !factorings(word, [&](std::string_view name) { return defines(name); }).empty();
}

std::vector<std::vector<std::string_view>> factorings(std::string_view word,
                                                      const std::function<bool(std::string_view)>& is_known) {
  constexpr std::size_t longest_split = 40;
  if (word.empty() || word.size() > longest_split) return {};
  std::vector<std::vector<std::vector<std::string_view>>> from(word.size() + 1);
  from.back().emplace_back();
  for (std::size_t begin = word.size(); begin-- > 0;) {
    for (std::size_t end = word.size(); end > begin; --end) {
      const std::string_view factor = word.substr(begin, end - begin);
      if (from[end].empty() || !is_known(factor)) continue;
      for (std::vector<std::string_view> rest : from[end]) {
        rest.insert(rest.begin(), factor);
        if (from[begin].size() < 2) from[begin].push_back(std::move(rest));
      }
    }
  }
  return from[0];
}

}  // namespace rxn::syntax
