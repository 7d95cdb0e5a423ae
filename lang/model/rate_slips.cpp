#include "lang/model/rate_slips.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "lang/model/mentions.hpp"
#include "lang/model/system.hpp"
#include "lang/model/values.hpp"
#include "lang/support/codes.hpp"
#include "lang/support/edits.hpp"
#include "lang/support/unicode.hpp"
#include "lang/symbolic/print.hpp"
#include "lang/symbolic/transform.hpp"
#include "lang/syntax/scanning.hpp"

namespace rxn {
namespace {

using syntax::Form;
using syntax::Node;

/// Nobody types a larger rate, and what is larger stays a symbol, so that looking for slips stays quick.
constexpr std::size_t largest_examined = 300;
constexpr std::size_t longest_examined_bits = 1000;
/// Each value is examined against the whole model.
constexpr int most_values_examined = 30;

/// Writes out formulas and, on request, the values that read a species.
class Definitions {
 public:
  enum class Reach : std::uint8_t { formulas, values_too };

  /// `kept` stays a symbol.
  Definitions(const Model& model, Reach reach, const std::optional<Expr>& kept = std::nullopt) {
    if (model.formulas.empty() && reach == Reach::formulas) return;
    for (const Expr& symbol : definition_order(model)) {
      const Quantity& quantity = model.quantity(symbol);
      const bool is_wanted = symbol.is(Role::formula) || (symbol.is(Role::parameter) && reach == Reach::values_too);
      if (!is_wanted || !quantity.value || symbol == kept || quantity.value->size() > largest_examined) continue;
      const Expr value = written_out(*quantity.value);
      const bool matters = symbol.is(Role::formula) || value.varies() || (kept && contains(value, *kept));
      if (matters && value.size() <= largest_examined && value.value().bits() <= longest_examined_bits)
        meanings_.emplace(symbol, value);
    }
  }

  [[nodiscard]] Expr written_out(const Expr& expr) const {
    if (meanings_.empty() || expr.size() > largest_examined) return expr;
    return replace(expr, [&](const Expr& part) {
      const auto found = part.is(Kind::symbol) ? meanings_.find(part) : meanings_.end();
      return found == meanings_.end() ? std::nullopt : std::optional(found->second);
    });
  }

 private:
  ExprMap<Expr> meanings_;
};

bool is_negative_power(const Expr& expr) { return expr.is(Kind::power) && expr.exponent().value().sign() < 0; }

/// Whether the symbol is a factor of every term.
bool vanishes_with(const Expr& expr, const Expr& symbol) {
  const auto vanishes = [&](const Expr& operand) { return vanishes_with(operand, symbol); };
  switch (expr.kind()) {
    case Kind::product: return std::ranges::any_of(expr.operands(), vanishes);
    case Kind::sum: return std::ranges::all_of(expr.operands(), vanishes);
    case Kind::power: return !is_negative_power(expr) && vanishes(expr.base());
    default: return expr == symbol;
  }
}

bool stands_outside_divisors(const Expr& expr, const Expr& symbol) {
  return expr == symbol || (!is_negative_power(expr) && std::ranges::any_of(expr.operands(), [&](const Expr& operand) {
           return stands_outside_divisors(operand, symbol);
         }));
}

bool is_total(const Expr& expr) {
  return std::ranges::all_of(expr.terms(), [](const Expr& term) {
    return term.without_coefficient().is(Role::species) && term.value().sign() > 0;
  });
}

bool is_linear(const Expr& expr) {
  return std::ranges::all_of(
      expr.terms(), [](const Expr& term) { return !term.varies() || split_varying(term).second.is(Role::species); });
}

/// As `beta = 2/(S + I)`, which scales a rate by the size of the population.
bool only_divides_by_amounts(const Expr& expr) {
  return std::ranges::all_of(expr.factors(), [](const Expr& factor) {
    return !factor.varies() || (is_negative_power(factor) && is_total(factor.base()));
  });
}

bool names_a_start(const std::string& name) {
  const std::string lower = lower_case(name);
  return lower.ends_with('0') || lower.ends_with("₀") || holds(lower, "init") || holds(lower, "start") ||
         holds(lower, "base") || lower.ends_with("ref");
}

/// Judges one value that reads a species or the time.
class FrozenValue {
 public:
  FrozenValue(const Model& model, const System& system, const Quantity& parameter, Expr value)
      : model_(model), system_(system), symbol_(parameter.symbol), value_(std::move(value)) {
    const Definitions others(model, Definitions::Reach::values_too, symbol_);
    for (const Reaction& reaction : model.reactions) {
      const Expr rate = others.written_out(reaction.rate);
      if (rate.size() > largest_examined || !contains(rate, symbol_)) continue;
      is_in_a_rate_ = true;
      visit(rate, [&](const Expr& part) {
        divides_ |= is_negative_power(part) && contains(part, symbol_);
        return !divides_;
      });
      only_divides_ &= !stands_outside_divisors(rate, symbol_);
      is_whole_term_ |=
          std::ranges::any_of(rate.terms(), [&](const Expr& term) { return term.without_coefficient() == symbol_; });
    }
  }

  /// How sure it is that `:=` was meant. Nothing if there is no reason to think so.
  [[nodiscard]] std::optional<Certainty> verdict() const {
    if (!is_in_a_rate_) return std::nullopt;
    if (value_.has(Role::time)) return Certainty::sure;
    if (only_divides_by_amounts(value_) || is_constant(value_) || balances_a_term()) return std::nullopt;
    const Certainty certainty = is_whole_rate() ? Certainty::sure : Certainty::guess;
    if (!is_linear(value_))
      return only_divides_ && !value_.is(Kind::sum) && symbols(value_, Role::species).size() == 1
                 ? std::nullopt
                 : std::optional(certainty);
    // What is left of a total, as in S = N - I - R.
    const bool is_remainder = value_.is(Kind::sum) && std::ranges::any_of(value_.terms(), [](const Expr& term) {
                                return term.varies() && term.value().sign() < 0;
                              });
    if (is_remainder) return certainty;
    if (value_.is(Kind::sum) && is_total(value_))
      return is_steady_total() ? std::nullopt : std::optional(Certainty::guess);
    // A capacity or a threshold is often set from the start, as in K = 2*N.
    if (divides_) return std::nullopt;
    if (is_whole_term_) return certainty;
    const bool has_parameter_factor = std::ranges::any_of(
        value_.terms(), [](const Expr& term) { return term.varies() && term.has(Role::parameter); });
    return has_parameter_factor ? std::optional(Certainty::guess) : std::nullopt;
  }

 private:
  /// Whether a species changes by such values alone, as in N' = births - deaths. Beside other terms, one may be a dose.
  [[nodiscard]] bool is_whole_rate() const {
    const auto is_frozen = [&](const Expr& term) {
      const Expr factor = term.without_coefficient();
      return factor.is(Role::parameter) && model_.quantity(factor).value.value_or(0).varies();
    };
    return std::ranges::any_of(system_.rates, [&](const Expr& rate) {
      return contains(rate, symbol_) && std::ranges::all_of(rate.terms(), is_frozen);
    });
  }

  [[nodiscard]] Expr rate_of_change(const Expr& expr) const {
    std::vector<Expr> terms;
    for (const Expr& species : symbols(expr, Role::species))
      terms.push_back(derivative(expr, species) * system_.rates[species.index()]);
    return sum(std::move(terms));
  }

  /// Whether `=` and `:=` come to the same.
  [[nodiscard]] bool is_constant(const Expr& expr) const {
    const Expr change = Definitions(model_, Definitions::Reach::values_too).written_out(rate_of_change(expr));
    return change.size() <= largest_examined && expand(change).is_zero();
  }

  /// As in `supply = d*X`, which makes the start a steady state.
  [[nodiscard]] bool balances_a_term() const {
    return std::ranges::any_of(system_.rates, [&](const Expr& rate) {
      return std::ranges::count(rate.terms(), symbol_) > 0 && std::ranges::count(rate.terms(), -value_) > 0;
    });
  }

  /// It leaves out only what starts at zero, or its births and deaths balance at the given values.
  [[nodiscard]] bool is_steady_total() const {
    std::vector<Expr> whole{value_};
    for (const Quantity& species : model_.species) {
      if (species.value.value_or(0).is_zero() && !contains(value_, species.symbol)) whole.push_back(species.symbol);
    }
    if (is_constant(sum(std::move(whole)))) return true;
    const Expr change = expand(Definitions(model_, Definitions::Reach::formulas).written_out(rate_of_change(value_)));
    if (change.has(Role::formula) || change.has(Role::time)) return false;
    try {
      const Values values = work_out_values(with_formulas_written_out(model_));
      // It must stay steady however the total is shared out, so the rate is a function of the total alone.
      const Expr slope = values.with_parameters(derivative(change, value_[0].without_coefficient()));
      const bool is_of_total = std::ranges::all_of(symbols(change * value_, Role::species), [&](const Expr& species) {
        return contains(value_, species) && values.with_parameters(derivative(change, species)) == slope;
      });
      return is_of_total && substitute(values.with_parameters(change), Role::species, values.exact_start).is_zero();
    } catch (const InputError&) {
      return false;
    }
  }

  const Model& model_;
  const System& system_;
  Expr symbol_, value_;
  bool is_in_a_rate_ = false, is_whole_term_ = false, divides_ = false, only_divides_ = true;
};

bool is_assigned(const Model& model, const Expr& symbol) {
  return std::ranges::any_of(model.events, [&](const Event& event) {
    return std::ranges::count(event.assignments, symbol, &Assignment::target) > 0;
  });
}

/// Whether the rate is already a flux: it stops with each reactant, or is a net flux whose two directions do.
bool has_its_reactants(const Expr& rate, const Reaction& reaction) {
  const auto stops_with = [](const Expr& expr, const std::vector<Participant>& side) {
    return !side.empty() &&
           std::ranges::all_of(side, [&](const Participant& each) { return vanishes_with(expr, each.symbol); });
  };
  return stops_with(rate, reaction.reactants) ||
         (rate.is(Kind::sum) && std::ranges::all_of(rate.terms(), [&](const Expr& term) {
            return stops_with(term, term.value().sign() > 0 ? reaction.reactants : reaction.products);
          }));
}

bool grows(const Reaction& reaction) {
  return reaction.reactants.size() == 1 && std::ranges::any_of(reaction.changes, [&](const Change& change) {
           return reaction.reactants[0].symbol.is(Role::species) &&
                  change.species == reaction.reactants[0].symbol.index() && change.amount.is_one();
         });
}

/// Whether nobody would multiply this rate by the reactants again. `A -k*A-> 0` may well be of second order.
bool is_surely_flux(const Expr& rate, const Reaction& reaction) {
  const Participant& first = reaction.reactants[0];
  const bool is_net_flux = !vanishes_with(rate, first.symbol);
  if (reaction.reactants.size() > 1 || is_net_flux) return true;
  const bool saturates = std::ranges::any_of(
      rate.factors(), [&](const Expr& factor) { return is_negative_power(factor) && contains(factor, first.symbol); });
  if (first.coefficient.is_one()) return saturates && !grows(reaction);
  return std::ranges::any_of(rate.factors(), [&](const Expr& factor) {
    return factor.is(Kind::power) && factor.base() == first.symbol && factor.exponent() == first.coefficient;
  });
}

/// The arrow that made the reaction. Of two that stand back to back, the forward one's reaction is first.
const Node* arrow_of(const Model& model, std::size_t index, const Program& program) {
  const Span span = model.reactions[index].origin.span;
  const Node* statement = statement_at(program.own_file(), span);
  if (statement == nullptr) return nullptr;
  const bool is_second = index > 0 && model.reactions[index - 1].origin.span.begin == span.begin;
  const Node* found = nullptr;
  for_each_descendant(*statement, [&](const Node& node, const Node&) {
    if (node.span.begin < span.begin || node.span.end > span.end) return;
    if (node.form == Form::forward_rate && !is_second) found = &node;
    if (node.form == Form::backward_rate && (is_second || found == nullptr)) found = &node;
  });
  return found;
}

}  // namespace

void warn_of_frozen_values(const Model& model, const Program& program, std::vector<Diagnostic>& warnings) {
  // Whoever copies a formula into a value knows ':=', and wants its start.
  const auto reads_state = [](const Quantity& parameter) {
    return parameter.value && parameter.value->varies() && parameter.value->size() <= largest_examined &&
           parameter.definition.span.source != nullptr && !parameter.value->is(Role::formula) && !parameter.range &&
           !parameter.is_amount && !names_a_start(parameter.name());
  };
  if (std::ranges::none_of(model.parameters, reads_state)) return;
  const Definitions formulas(model, Definitions::Reach::formulas);
  const System system = derive_system(model);
  int examined = 0;
  for (const Quantity& parameter : model.parameters) {
    if (!reads_state(parameter) || is_assigned(model, parameter.symbol)) continue;
    const Expr value = formulas.written_out(*parameter.value);
    if (value.has(Role::formula) || !value.varies() || ++examined > most_values_examined) continue;
    const std::optional<Certainty> certainty = FrozenValue(model, system, parameter, value).verdict();
    if (!certainty) continue;
    const Origin& origin = parameter.definition;
    const Node* statement = statement_at(program.own_file(), origin.span);
    std::vector<Edit> fix;
    std::string formula = fmt::format("{} := ...", origin.span.text());
    if (statement != nullptr && statement->form == Form::value) {
      const std::size_t sign = statement->span.begin + statement->text().find('=');
      fix.push_back({sign, sign + 1, ":="});
      formula = edited(statement->span, fix);
    }
    const std::string cause = value.has(Role::time) ? "the time" : symbols(value, Role::species).front().name();
    warnings.push_back(
        origin
            .warning(
                fmt::format("'{}' is worked out once, at the start, and does not follow {}", origin.span.text(), cause),
                fmt::format(
                    "for a formula that holds at all times, write {}; if the starting value is meant, call it {}_0",
                    formula, origin.span.text()))
            .with_fix(Code::frozen_value, std::move(fix), *certainty));
  }
}

void warn_of_whole_fluxes(const Model& model, const Program& program, std::vector<Diagnostic>& warnings) {
  const auto is_mass_action = [](const Reaction& reaction) {
    return reaction.law == Reaction::Law::mass_action && !reaction.reactants.empty();
  };
  const auto may_be_flux = [&](const Reaction& reaction) {
    return is_mass_action(reaction) && (reaction.rate.varies() || reaction.reactants[0].symbol.is(Role::parameter));
  };
  if (std::ranges::none_of(model.reactions, may_be_flux)) return;
  const Definitions formulas(model, Definitions::Reach::formulas);
  std::vector<std::pair<std::size_t, Expr>> suspects;
  // Single arrows that are written as they should be show that the writer knows the convention.
  std::vector<const Reaction*> sound;
  for (std::size_t i = 0; i < model.reactions.size(); ++i) {
    const Reaction& reaction = model.reactions[i];
    if (!is_mass_action(reaction) || reaction.origin.span.source != &program.own_source()) continue;
    const Expr rate = formulas.written_out(reaction.rate);
    if (rate.size() <= largest_examined && has_its_reactants(rate, reaction)) {
      suspects.emplace_back(i, rate);
    } else {
      sound.push_back(&reaction);
    }
  }
  // One sure slip, and no sound arrow, show that the writer does not.
  const bool is_habit = sound.empty() && std::ranges::any_of(suspects, [&](const auto& suspect) {
                          return is_surely_flux(suspect.second, model.reactions[suspect.first]);
                        });
  for (const auto& [index, rate] : suspects) {
    const Reaction& reaction = model.reactions[index];
    const Expr& first = reaction.reactants[0].symbol;
    const bool is_alone = reaction.reactants.size() == 1 && reaction.reactants[0].coefficient.is_one();
    // Beside N -r-> 2N, a death rate that rises with N is crowding.
    const bool is_crowding =
        is_alone && !grows(reaction) && split_varying(rate).second == first &&
        std::ranges::all_of(reaction.changes,
                            [&](const Change& change) {
                              return change.amount.value().sign() < 0 ||
                                     std::ranges::none_of(
                                         sound,
                                         [&](const Reaction* other) {
                                           return other->reactants[0].symbol == model.species[change.species].symbol;
                                         });
                            }) &&
        std::ranges::any_of(
            sound, [&](const Reaction* other) { return grows(*other) && other->reactants[0].symbol == first; });
    if (is_crowding) continue;
    const bool is_sure = !model.quantity(first).compartment && (is_habit || is_surely_flux(rate, reaction));

    const Node* arrow = arrow_of(model, index, program);
    std::vector<Edit> fix;
    if (arrow != nullptr)
      fix.push_back(replacing(
          arrow->span,
          fmt::format(fmt::runtime(arrow->form == Form::forward_rate ? "=({})=>" : "<=({})="), (*arrow)[0].text())));
    const std::string flux = arrow == nullptr ? "a double arrow, =(...)=>" : edited(reaction.origin.span, fix);
    const Origin origin{arrow == nullptr ? reaction.origin.span : (*arrow)[0].span, reaction.origin.use};
    warnings.push_back(
        origin
            .warning(
                fmt::format(
                    "a single arrow multiplies its rate by the reactants, which this rate already has: the flux is {}",
                    print(reaction.flux)),
                fmt::format("if the rate is the whole flux, write {}; if not, =({})=> says so", flux,
                            print(reaction.flux)))
            .with_fix(Code::whole_flux, std::move(fix), is_sure ? Certainty::sure : Certainty::guess));
  }
}

}  // namespace rxn
