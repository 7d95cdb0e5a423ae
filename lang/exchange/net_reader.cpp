#include "lang/exchange/net_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "lang/model/expression_reader.hpp"
#include "lang/model/values.hpp"
#include "lang/support/unicode.hpp"

namespace rxn {
namespace {

using Text = std::string_view;

/// Takes the next blank-separated word off the line.
Text take_word(Text& line) {
  std::size_t length = 0;
  while (length < line.size() && line[length] != ' ' && line[length] != '\t') ++length;
  const Text word = line.substr(0, length);
  while (length < line.size() && (line[length] == ' ' || line[length] == '\t')) ++length;
  line.remove_prefix(length);
  return word;
}

std::optional<std::size_t> as_index(Text word) {
  std::size_t index = 0;
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), index);
  return error == std::errc() && end == word.data() + word.size() ? std::optional(index) : std::nullopt;
}

template <class Visit>
void for_each_item(Text list, Visit visit) {
  while (!list.empty()) {
    const std::size_t length = std::min(list.find(','), list.size());
    visit(list.substr(0, length));
    list.remove_prefix(std::min(length + 1, list.size()));
  }
}

/// BioNetGen's spelling of an expression, in ours.
std::string respell(Text text) {
  static constexpr auto signs =
      std::to_array<std::pair<Text, Text>>({{"&&", " and "}, {"||", " or "}, {"~=", "!="}, {"**", "^"}, {"()", ""}});
  std::string result;
  while (!text.empty()) {
    std::size_t length = 0;
    while (length < text.size() && (std::isalnum(static_cast<unsigned char>(text[length])) != 0 || text[length] == '_'))
      ++length;
    const auto* sign = std::ranges::find_if(signs, [&](const auto& pair) { return text.starts_with(pair.first); });
    const std::string word(text.substr(0, std::max<std::size_t>(length, sign == signs.end() ? 1 : 2)));
    text.remove_prefix(word.size());
    if (sign != signs.end()) {
      result += sign->second;
    } else if ((word == "time" || word == "t") && text.starts_with("()")) {
      result += "t";
    } else if (word == "_pi" || word == "_e") {
      result += word == "_pi" ? "pi" : "exp(1)";
    } else {
      result += quoted_if_reserved(word);
    }
  }
  return result;
}

class NetReader {
 public:
  explicit NetReader(const std::shared_ptr<const Source>& source) : source_(*source) {
    model_.sources.push_back(source);
  }

  Model read() {
    auto blocks = split_blocks();
    if (!blocks.contains("species"))
      refuse(Text(source_.text()).substr(0, 0), "this is not a BioNetGen network: it has no 'begin species'");
    std::vector<std::pair<Expr, Text>> definitions;
    // Every name is declared before any expression is read, as they may come in any order.
    for (Text line : blocks["species"]) definitions.push_back(declare_species(line));
    for (Text line : blocks["parameters"]) definitions.push_back(declare(Role::parameter, line));
    for (Text line : blocks["groups"]) add_group(declare(Role::formula, line));
    for (Text line : blocks["functions"]) definitions.push_back(declare(Role::formula, line));
    for (const auto& [symbol, text] : definitions) model_.quantity(symbol).value = expression(text);
    model_.reactions.reserve(blocks["reactions"].size());
    for (const Text line : blocks["reactions"]) add_reaction(line);
    return std::move(model_);
  }

 private:
  [[noreturn]] void refuse(Text place, std::string message, std::string help = "") const {
    throw InputError(Diagnostic{Span::of(source_, place), std::move(message), std::move(help)});
  }

  [[nodiscard]] std::map<Text, std::vector<Text>> split_blocks() const {
    std::map<Text, std::vector<Text>> blocks;
    std::vector<Text>* open = nullptr;
    Text opening;
    for (Text rest = source_.text(); !rest.empty();) {
      const Text whole = rest.substr(0, rest.find('\n'));
      rest.remove_prefix(std::min(whole.size() + 1, rest.size()));
      const Text line = trim(whole.substr(0, whole.find('#')));
      if (line.empty() || line == "begin model" || line == "end model") continue;
      Text name = line;
      const Text keyword = take_word(name);
      if (keyword == "begin") {
        if (open != nullptr) break;
        static constexpr auto known =
            std::to_array<Text>({"parameters", "species", "reactions", "groups", "functions", "molecule types",
                                 "observables", "reaction rules", "reactions_text", "compartments"});
        if (std::ranges::count(known, name) == 0) refuse(line, fmt::format("the block '{}' is not supported", name));
        open = &blocks[name];
        opening = line;
      } else if (keyword == "end") {
        open = nullptr;
      } else if (open != nullptr) {
        open->push_back(line);
      } else if (!line.starts_with("substanceUnits") && !line.starts_with("setOption")) {
        refuse(line, "this is not a BioNetGen network: expected 'begin' and the name of a block");
      }
    }
    if (open != nullptr) refuse(opening, "this block has no 'end'", "the file may have been cut short");
    return blocks;
  }

  std::pair<Expr, Text> declare_species(Text line) {
    const Text number = take_word(line);
    if (as_index(number) != species_.size() + 1)
      refuse(number, fmt::format("expected species number {}", species_.size() + 1));
    const Text pattern = take_word(line);
    const bool is_fixed = pattern.find('$') != Text::npos;
    const Origin origin{Span::of(source_, pattern)};
    Quantity& species = model_.quantity(
        model_.add(is_fixed ? Role::parameter : Role::species, fmt::format("S{}", species_.size() + 1), origin));
    species.label = pattern;
    species.is_amount = true;
    species.definition = origin;
    return {species_.emplace_back(species.symbol), line};
  }

  std::pair<Expr, Text> declare(Role role, Text line) {
    if (Text rest = line; as_index(take_word(rest))) line = rest;
    const Text name = line.substr(0, line.find_first_of(" \t=("));
    line = trim(line.substr(name.size()));
    if (line.starts_with("()")) line = trim(line.substr(2));
    if (line.starts_with('=')) line = trim(line.substr(1));
    if (!is_name(name)) refuse(name, "expected a name");
    const std::string written = quoted_if_reserved(std::string(name));
    // S1, S2, … are taken.
    const bool is_taken =
        name.starts_with('S') && as_index(name.substr(1)).value_or(species_.size() + 1) <= species_.size();
    const Expr symbol = model_.add(role, is_taken ? written + "_" : written, {Span::of(source_, name)});
    model_.quantity(symbol).definition = {Span::of(source_, name)};
    if (!symbols_.emplace(written, symbol).second) refuse(name, fmt::format("'{}' is defined twice", name));
    return {symbol, line};
  }

  const Expr& expression(Text text) {
    if (const auto known = expressions_.find(text); known != expressions_.end()) return known->second;
    const auto look_up = [&](const std::string& name, const Origin&) -> const Quantity& {
      if (!symbols_.contains(name)) throw InputError(fmt::format("'{}' is not defined", name));
      return model_.quantity(symbols_[name]);
    };
    try {
      const Source respelt("", respell(text));
      const syntax::Node node = syntax::parse_expression(respelt);
      const Scope scope;
      return expressions_[text] = ExpressionReader(look_up).read({&node, &scope});
    } catch (const InputError& error) {
      refuse(text, error.what());
    }
  }

  [[nodiscard]] const Expr& species(Text number) const {
    const std::size_t index = as_index(number).value_or(0);
    if (index == 0 || index > species_.size())
      refuse(number, fmt::format("expected the number of a species, from 1 to {}", species_.size()));
    return species_[index - 1];
  }

  void add_group(const std::pair<Expr, Text>& group) {
    std::vector<Expr> terms;
    for_each_item(group.second, [&](Text item) {
      const auto times = item.find('*');
      terms.push_back(times == Text::npos ? species(trim(item))
                                          : expression(item.substr(0, times)) * species(item.substr(times + 1)));
    });
    model_.quantity(group.first).value = sum(std::move(terms));
  }

  void add_reaction(Text line) {
    Reaction reaction{.origin = {Span::of(source_, line)}};
    if (const Text number = take_word(line); !as_index(number)) refuse(number, "expected the reaction's number");
    for (auto* side : {&reaction.reactants, &reaction.products}) {
      const Text list = take_word(line);
      side->reserve(2);
      for_each_item(list == "0" ? Text() : list, [&](Text item) { side->push_back({species(item), 1}); });
    }
    if (line.empty())
      refuse(reaction.origin.span.text(), "expected reactants, products and a rate", "write, say, 1 1,2 3 k");
    for (const Text law : {"Sat ", "MM ", "Hill ", "Arrhenius"}) {
      if (line.starts_with(law) && !symbols_.contains(std::string(trim(law)))) {
        refuse(line, fmt::format("the rate law '{}' is not supported", trim(law)), "write it as a function");
      }
    }
    reaction.rate = expression(line);
    model_.add_reaction(std::move(reaction));
  }

  const Source& source_;
  Model model_;
  std::vector<Expr> species_;
  std::unordered_map<std::string, Expr> symbols_;
  std::unordered_map<Text, Expr> expressions_;
};

}  // namespace

Model read_net(const std::shared_ptr<const Source>& source, const ReadOptions& options) {
  Model model = NetReader(source).read();
  apply_settings(model, options);
  return model;
}

}  // namespace rxn
