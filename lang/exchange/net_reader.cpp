#include "lang/exchange/net_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "lang/exchange/net_math.hpp"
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

/// As in version("2.0.23") or generate_network({}).
bool is_action(Text line) {
  return is_name(trim(line.substr(0, line.find('(')))) && (line.ends_with(')') || line.ends_with(");"));
}

class NetReader {
 public:
  explicit NetReader(const std::shared_ptr<const Source>& source) : source_(*source) {
    model_.sources.push_back(source);
  }

  Reading read() {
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
    return {std::move(model_), std::move(warnings_)};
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
        static constexpr auto known = std::to_array<Text>(
            {"parameters", "species", "reactions", "groups", "functions", "molecule types", "observables",
             "reaction rules", "reactions_text", "compartments", "molecule_types", "reaction_rules", "seed species",
             "energy patterns", "energy_patterns", "population types", "population maps", "actions", "protocol"});
        if (std::ranges::count(known, name) == 0) refuse(line, fmt::format("the block '{}' is not supported", name));
        open = &blocks[name];
        opening = line;
      } else if (keyword == "end") {
        open = nullptr;
      } else if (open != nullptr) {
        open->push_back(line);
      } else if (!is_action(line)) {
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
    species.is_counted = is_fixed;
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
    const bool is_taken = name.starts_with('S') && !name.starts_with("S0") &&
                          as_index(name.substr(1)).value_or(species_.size() + 1) <= species_.size();
    std::string own = written;
    while (is_taken && (own == written || source_.text().find(own) != std::string::npos)) own += '_';
    if (is_taken && warnings_.size() < limits::reported_warnings) {
      warnings_.push_back({Span::of(source_, name),
                           fmt::format("'{0}' is called '{1}' here, as {0} is a species", name, own), "",
                           Severity::warning});
    }
    const Expr symbol = model_.add(role, own, {Span::of(source_, name)});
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
      const Source respelt("", net::respell(text));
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

  Expr flux_of(const Reaction& reaction, Text law, Text words) {
    std::vector<Expr> constants;
    std::vector<Expr> reactants;
    while (!words.empty()) constants.push_back(expression(take_word(words)));
    for (const Participant& each : reaction.reactants) reactants.push_back(each.symbol);
    if (auto flux = net::flux_under(law, constants, reactants)) return *flux;
    refuse(law, fmt::format("the law '{}' does not take these numbers of constants and reactants", law));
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
    // A factor for symmetry may stand before a law, as in 2*Sat k K.
    Text rest = line;
    const Text first = take_word(rest);
    const Text law = first.substr(first.rfind('*') + 1);
    if (net::is_law(law) && !symbols_.contains(std::string(law))) {
      reaction.law = Reaction::Law::given_flux;
      reaction.rate = flux_of(reaction, law, rest);
      if (law != first) reaction.rate = expression(first.substr(0, first.rfind('*'))) * reaction.rate;
    } else {
      reaction.rate = expression(line);
    }
    model_.add_reaction(std::move(reaction));
  }

  const Source& source_;
  Model model_;
  std::vector<Diagnostic> warnings_;
  std::vector<Expr> species_;
  std::unordered_map<std::string, Expr> symbols_;
  std::unordered_map<Text, Expr> expressions_;
};

}  // namespace

Reading read_net(const std::shared_ptr<const Source>& source, const ReadOptions& options) {
  Reading reading = NetReader(source).read();
  apply_settings(reading.model, options);
  return reading;
}

}  // namespace rxn
