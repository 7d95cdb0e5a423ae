#include "lang/exchange/rxn_writer.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

#include "lang/support/limits.hpp"
#include "lang/support/unicode.hpp"
#include "lang/symbolic/transform.hpp"

namespace rxn {
namespace {

using Law = Reaction::Law;
using Side = std::vector<Participant>;

std::string in_quotes(std::string_view text) {
  std::string result = "\"";
  for (const char byte : printable(text)) {
    if (byte == '"' || byte == '\\') result += '\\';
    result += byte;
  }
  return result + '"';
}

std::string arrow(Law law, const Expr& rate, bool forward) {
  if (law == Law::mass_action) return fmt::format(fmt::runtime(forward ? "-{}->" : "<-{}-"), print_factor(rate));
  return fmt::format(fmt::runtime(forward ? "=({})=>" : "<=({})="), print(rate));
}

bool same_side(const Side& a, const Side& b) {
  return std::ranges::is_permutation(a, b, [](const Participant& x, const Participant& y) {
    return x.symbol == y.symbol && x.coefficient == y.coefficient;
  });
}

class RxnWriter {
 public:
  explicit RxnWriter(const Model& model) : model_(model) {}

  std::string write() {
    if (!model_.title.empty()) line("title " + in_quotes(model_.title));
    paragraph();
    write_declarations();
    paragraph();
    for (std::size_t i = 0; i < model_.reactions.size(); ++i) {
      const Reaction& reaction = model_.reactions[i];
      const Reaction* next = i + 1 < model_.reactions.size() ? &model_.reactions[i + 1] : nullptr;
      const bool is_pair = next != nullptr && next->law != Law::equation && reaction.law != Law::equation &&
                           next->name == reaction.name && next->is_fast == reaction.is_fast &&
                           same_side(next->reactants, reaction.products) &&
                           same_side(next->products, reaction.reactants);
      write_step(reaction, is_pair ? &model_.reactions[i++ + 1] : nullptr);
    }
    for (const AlgebraicRule& rule : model_.rules)
      line(fmt::format("solve {}: {} = 0", rule.unknown.name(), text(rule.residual)));
    for (const auto* list : {&model_.formulas, &model_.parameters, &model_.species}) {
      paragraph();
      for (const Quantity& quantity : *list) write_definition(quantity);
      for (const Quantity& quantity : *list) {
        if (quantity.history) line("history " + definition(quantity, " = ", *quantity.history));
      }
    }
    paragraph();
    for (const Event& event : model_.events) write_event(event);
    for (const auto& [condition, message, origin] : model_.requirements) {
      // A minus after the word would begin an arrow.
      const std::string test = text(condition);
      line(fmt::format("require {}{}", test.starts_with('-') ? "(" + test + ")" : test,
                       message.empty() ? "" : " " + in_quotes(message)));
    }
    for (const auto& start : model_.starts) line("start " + assignments(start));
    paragraph();
    if (model_.end_time) line("simulate to " + text(*model_.end_time));
    return std::string(trim(text_)) + '\n';
  }

 private:
  void line(const std::string& content) { text_ += content + '\n'; }
  void paragraph() {
    if (!text_.ends_with("\n\n")) text_ += '\n';
  }

  void list(const std::string& opening, const std::vector<std::string>& items) {
    constexpr std::size_t width = 100;
    std::string current = opening;
    for (const std::string& item : items) {
      if (current.size() > opening.size() && current.size() + item.size() > width)
        line(std::exchange(current, opening));
      current += (current.size() > opening.size() ? ", " : " ") + item;
    }
    if (!items.empty()) line(current);
  }

  /// With [S] in place of S/V, where that is shorter.
  [[nodiscard]] Expr with_concentrations(const Expr& expr) const {
    const Expr rewritten = replace(expr, [&](const Expr& part) -> std::optional<Expr> {
      if (!part.is(Role::species) && !part.is(Role::parameter) && !part.is(Role::formula)) return std::nullopt;
      const auto& size = model_.quantity(part).compartment;
      const std::size_t index = 8 * part.index() + static_cast<std::size_t>(part.role());
      return size ? Expr::symbol(Role::local, index, "[" + part.name() + "]") * *size : part;
    });
    return rewritten.size() < expr.size() ? rewritten : expr;
  }
  [[nodiscard]] std::string text(const Expr& expr) const { return print(with_concentrations(expr)); }

  /// "[S] = 2" rather than "S = 2*cell".
  [[nodiscard]] std::string definition(const Quantity& target, std::string_view sign, const Expr& value) const {
    const Expr per_volume = target.compartment ? with_concentrations(value / *target.compartment) : value;
    if (target.compartment && per_volume.size() < with_concentrations(value).size())
      return fmt::format("[{}]{}{}", target.name(), sign, print(per_volume));
    return fmt::format("{}{}{}", target.name(), sign, text(value));
  }

  void write_declarations() {
    std::set<std::size_t> with_equation;
    for (const Reaction& reaction : model_.reactions) {
      if (reaction.law == Law::equation) with_equation.insert(reaction.products[0].symbol.index());
    }
    for (const AlgebraicRule& rule : model_.rules) with_equation.insert(rule.unknown.index());
    std::vector<std::string> species;
    std::vector<std::string> signed_names;
    std::vector<std::pair<Expr, std::vector<std::string>>> compartments;
    for (const auto* quantities : {&model_.species, &model_.parameters, &model_.formulas}) {
      for (const Quantity& each : *quantities) {
        const bool is_reacting = quantities == &model_.species && !with_equation.contains(each.symbol.index());
        const bool is_listed = is_reacting || !each.label.empty() || (each.is_amount && quantities == &model_.species);
        if (is_listed) species.push_back(each.name() + (each.label.empty() ? "" : " " + in_quotes(each.label)));
        if (!each.is_amount && (is_listed || each.compartment) && quantities != &model_.formulas)
          signed_names.push_back(each.name());
        if (!each.compartment) continue;
        auto known = std::ranges::find(compartments, *each.compartment, &decltype(compartments)::value_type::first);
        if (known == compartments.end())
          known = compartments.emplace(known, *each.compartment, std::vector<std::string>());
        known->second.push_back(each.name());
      }
    }
    list("species", species);
    list("signed", signed_names);
    for (const auto& [size, members] : compartments) list(fmt::format("compartment {}:", print(size)), members);
  }

  /// The reaction with a single arrow, if the flux is a constant times its reactants and any catalysts.
  [[nodiscard]] std::optional<Reaction> as_mass_action(Reaction reaction, const Expr& flux) const {
    const auto is_odd = [](const Participant& each) {
      return each.coefficient.value().sign() < 0 || each.coefficient.value() > limits::power_exponent;
    };
    if (std::ranges::any_of(reaction.reactants, is_odd) || std::ranges::any_of(reaction.products, is_odd))
      return std::nullopt;
    reaction.law = Law::mass_action;
    const auto rate = [&] { return flux / model_.mass_action_flux(1, reaction.reactants, reaction.products); };
    for (const Expr first = rate(); const Expr& factor : first.factors()) {
      const auto is_it = [&](const Participant& participant) { return participant.symbol == factor; };
      if (!factor.is(Role::species) || std::ranges::any_of(reaction.reactants, is_it) || !reacts(factor)) continue;
      reaction.reactants.push_back({factor, 1});
      const auto made = std::ranges::find_if(reaction.products, is_it);
      made == reaction.products.end() ? reaction.products.push_back({factor, 1})
                                      : void(made->coefficient = made->coefficient + 1);
    }
    reaction.rate = rate();
    return reaction.rate.varies() || flux.value().sign() <= 0 ? std::nullopt : std::optional(reaction);
  }

  /// A species that has an equation cannot stand in a reaction.
  [[nodiscard]] bool reacts(const Expr& species) const {
    return std::ranges::count(model_.rules, species, &AlgebraicRule::unknown) == 0 &&
           std::ranges::none_of(model_.reactions, [&](const Reaction& r) {
             return r.law == Law::equation && r.products[0].symbol == species;
           });
  }

  void write_step(const Reaction& forward, const Reaction* backward) {
    if (forward.law == Law::equation) {
      const Quantity& species = model_.quantity(forward.products[0].symbol);
      const bool may_divide = !species.compartment || !species.compartment->varies();
      return line(may_divide ? definition(species, "' = ", forward.rate)
                             : species.name() + "' = " + text(forward.rate));
    }
    if (forward.law == Law::given_flux && backward == nullptr) {
      if (const auto simple = as_mass_action(forward, forward.flux)) return write_step(*simple, nullptr);
      if (const Expr net = expand(forward.flux); net.terms().size() == 2) {
        const bool in_order = net[0].value().sign() > 0;
        Reaction reversed = forward;
        std::swap(reversed.reactants, reversed.products);
        const auto there = as_mass_action(forward, net[in_order ? 0 : 1]);
        const auto back = as_mass_action(reversed, -net[in_order ? 1 : 0]);
        if (there && back && same_side(there->reactants, back->products) && same_side(there->products, back->reactants))
          return write_step(*there, &*back);
      }
    }
    line(fmt::format("{}{}{} {}{} {}", forward.is_fast ? "fast " : "", forward.name ? forward.name->name() + ": " : "",
                     write_side(forward.reactants),
                     backward != nullptr ? arrow(backward->law, with_concentrations(backward->rate), false) + " " : "",
                     arrow(forward.law, with_concentrations(forward.rate), true), write_side(forward.products)));
  }

  void write_definition(const Quantity& quantity) {
    const bool is_held =
        quantity.symbol.is(Role::parameter) &&
        (quantity.is_amount || quantity.compartment || !quantity.label.empty() || takes_part(quantity.symbol));
    if (!quantity.value && is_held) line("const " + quantity.name());
    const bool goes_without_saying =
        quantity.symbol.is(Role::species) && quantity.value == Expr(0) && !quantity.range && !quantity.history;
    if (!quantity.value || quantity.names_reaction || goes_without_saying) return;
    const std::string range =
        quantity.range ? fmt::format(" in [{}, {}]", text(quantity.range->least), text(quantity.range->greatest)) : "";
    const std::string_view sign = quantity.symbol.is(Role::formula) ? " := " : " = ";
    line((is_held ? "const " : "") + (quantity.range
                                          ? fmt::format("{} = {}{}", quantity.name(), text(*quantity.value), range)
                                          : definition(quantity, sign, *quantity.value)));
  }

  bool takes_part(const Expr& parameter) {
    if (held_.empty()) {
      held_.resize(model_.parameters.size());
      for (const Reaction& reaction : model_.reactions) {
        for (const auto* side : {&reaction.reactants, &reaction.products}) {
          for (const Participant& each : *side) {
            if (each.symbol.is(Role::parameter)) held_[each.symbol.index()] = true;
          }
        }
      }
    }
    return held_[parameter.index()];
  }

  [[nodiscard]] std::string assignments(const std::vector<Assignment>& all) const {
    std::vector<std::string> parts;
    for (const auto& [target, value] : all) parts.push_back(definition(model_.quantity(target), " = ", value));
    return fmt::format("{}", fmt::join(parts, ", "));
  }

  void write_event(const Event& event) {
    line(fmt::format(
        "{} {}{}{}{}{}{}: {}", std::array{"at", "every", "when"}[static_cast<std::size_t>(event.timing)],
        text(event.trigger), event.from_start ? " from start" : "", event.wait ? " after " + text(*event.wait) : "",
        event.priority ? " priority " + text(*event.priority) : "", event.as_triggered ? " as triggered" : "",
        event.unless_undone ? " unless undone" : "", assignments(event.assignments)));
  }

  const Model& model_;
  std::string text_;
  std::vector<bool> held_;
};

}  // namespace

std::string write_side(const Side& side, const Notation& notation, const std::string& nothing, const std::string& gap) {
  std::string text;
  for (const auto& [symbol, coefficient] : side) {
    if (!text.empty()) text += notation.sign(" + ");
    const std::string count = print(coefficient, notation);
    const bool is_plain =
        coefficient.is(Kind::number) && print(coefficient).find_first_not_of("0123456789.") == std::string::npos;
    if (!coefficient.is_one())
      text += is_plain ? count + (coefficient.integer() ? "" : gap) : notation.brackets(count) + gap;
    text += notation.name(symbol);
  }
  return side.empty() ? nothing : text;
}

std::string write_rxn(const Model& model) { return RxnWriter(model).write(); }

}  // namespace rxn
