#include "runtime/numerics/stochastic/jump_process.hpp"

#include <fmt/format.h>

#include <map>

#include <algorithm>

#include "lang/model/features.hpp"
#include "lang/symbolic/transform.hpp"
#include "runtime/numerics/simulate/events.hpp"

namespace rxn {
namespace {

constexpr double largest_whole = 0x1p53;
constexpr double highest_order = 100;

std::optional<double> as_whole(double value) {
  const double nearest = std::round(value);
  return std::abs(value - nearest) <= 1e-12 * std::abs(value) && nearest >= 0 && nearest < largest_whole
             ? std::optional(nearest)
             : std::nullopt;
}

bool is_changed_by_events(const Expr& expr, const Model& model) {
  return expr.has(Role::parameter) && std::ranges::any_of(model.events, [&](const Event& event) {
           return std::ranges::any_of(event.assignments,
                                      [&](const Assignment& each) { return contains(expr, each.target); });
         });
}

std::optional<Channel::Simple> as_simple(const Channel& channel, const JumpProcess& process) {
  const Reaction& reaction = *channel.reaction;
  const auto none = static_cast<std::uint32_t>(process.start.size());
  if (reaction.law != Reaction::Law::mass_action || reaction.rate.varies()) return std::nullopt;
  std::array species{none, none};
  std::size_t order = 0;
  for (const auto& [symbol, coefficient] : reaction.reactants) {
    const auto times = static_cast<std::size_t>(symbol.is(Role::species) ? process.values.at_start(coefficient) : 0);
    if (order + times > species.size()) return std::nullopt;
    for (std::size_t i = 0; i < times; ++i) species[order++] = symbol.index();
  }
  const auto takes_more_than_it_meets = [&](const Channel::Jump& jump) {
    return -jump.whole > static_cast<double>(std::ranges::count(species, jump.species));
  };
  if (std::ranges::any_of(channel.jumps, takes_more_than_it_meets)) return std::nullopt;
  double constant = reaction.flux.value().to_double();
  for (const Expr& factor : reaction.flux.factors()) {
    const bool is_reactant = factor.base().is(Role::species) && std::ranges::count(species, factor.base().index()) > 0;
    if (factor.varies() && !is_reactant) return std::nullopt;
    if (!is_reactant) constant *= process.values.at_start(factor);
  }
  if (!(constant >= 0) || std::isinf(constant)) return std::nullopt;
  return Channel::Simple{constant, species[0], species[1], species[0] == species[1] && order == 2 ? 1.0 : 0.0};
}

Channel make_channel(const Reaction& reaction, const JumpProcess& process) {
  Channel channel{&reaction};
  for (const auto& [symbol, coefficient] : reaction.reactants) {
    const auto count = as_whole(process.values.at_start(coefficient));
    if (symbol.is(Role::species) &&
        (!count || (*count > highest_order && reaction.law == Reaction::Law::mass_action))) {
      throw InputError(reaction.origin.error(
          fmt::format("a random run needs a whole number of '{}' on the left, up to {}", symbol.name(), highest_order),
          "scale the reaction so that only products have fractions"));
    }
  }
  for (const auto& [species, amount] : reaction.changes) {
    const double change = process.values.at_start(amount);
    if (amount.varies() || is_changed_by_events(amount, process.kernel.model()) || !std::isfinite(change)) {
      throw InputError(
          reaction.origin.error("a coefficient that changes during the run is not supported in a random run"));
    }
    const double whole = std::floor(change + 1e-12 * std::abs(change));
    channel.jumps.push_back({static_cast<std::uint32_t>(species), whole, change - whole > 1e-12 ? change - whole : 0});
  }
  channel.simple = as_simple(channel, process);
  return channel;
}

}  // namespace

JumpProcess::JumpProcess(const Kernel& compiled, const Values& start_values) : kernel(compiled), values(start_values) {
  const Model& model = kernel.model();
  ErrorList errors;
  refuse_features(model, "a random run", {Feature::delays, Feature::implicit_parts});
  for (const Reaction& reaction : model.reactions) {
    if (reaction.law != Reaction::Law::equation || reaction.flux.is_zero()) continue;
    errors.add(
        reaction.origin
            .error(fmt::format("a random run needs reactions, and '{}' has only an equation, which is not supported",
                               reaction.products[0].symbol.name()),
                   "an equation does not say which events lie behind it")
            .with_advice({"; '{}' proposes some", {Control::command("reactions")}}));
  }
  errors.throw_if_any();
  for (const Quantity& species : model.species) {
    const double amount = values.start[species.symbol.index()];
    start.push_back(as_whole(amount).value_or(0));
    most_count = std::max(most_count, 1e7 + 10 * start.back());
    if (as_whole(amount)) continue;
    Diagnostic fault = species.definition.error(
        fmt::format("a random run counts individuals, but '{}' starts at {}", species.name(), amount),
        "give it a whole number from 0 to 9e15");
    if (amount > 0 && amount < largest_whole)
      fault.advice = {", or say how many individuals make one unit, as with {}",
                      {Control::option("system_size", "1000")}};
    errors.add(std::move(fault));
  }
  errors.throw_if_any();
  is_plain = model.events.empty();
  for (const Reaction& reaction : model.reactions) {
    if (reaction.changes.empty() || reaction.flux.is_zero()) continue;
    const Channel& channel = channels.emplace_back(make_channel(reaction, *this));
    is_plain = is_plain && !reaction.flux.has(Role::time) &&
               std::ranges::all_of(channel.jumps, [](const Channel::Jump& jump) { return jump.extra == 0; });
  }
}

Expr JumpProcess::propensity(const Channel& channel) const {
  const Reaction& reaction = *channel.reaction;
  Expr result = reaction.flux;
  // How many of each species it needs.
  std::map<std::size_t, double> needs;
  for (const auto& [symbol, coefficient] : reaction.reactants) {
    if (reaction.law != Reaction::Law::mass_action || !symbol.is(Role::species)) continue;
    const int order = static_cast<int>(std::lround(values.at_start(coefficient)));
    if (order <= 1) continue;
    result = result / power(symbol, coefficient - 1);
    for (int taken = 1; taken < order; ++taken) result = result * (symbol - taken);
    needs[symbol.index()] = order;
  }
  if (channel.simple) return result;
  for (const Channel::Jump& jump : channel.jumps) {
    if (jump.whole < 0) needs[jump.species] = std::max(needs[jump.species], -jump.whole);
  }
  // Even a factor A does not stop it at A = 0, if the rate divides by A.
  for (const auto& [species, count] : needs) {
    const Expr has_enough =
        call(Function::greater, {kernel.model().species[species].symbol, Expr::from_double(count - 1)});
    result = call(Function::if_else, {has_enough, result, 0});
  }
  return result;
}

void JumpProcess::check_growth(std::span<const double> counts, double time) const {
  for (const Quantity& species : kernel.model().species) {
    if (counts[species.symbol.index()] <= most_count) continue;
    throw RunFailure(
        fmt::format("the random run explodes: at t = {:.6g}, {} has passed the limit of {:.0f}; numbers that large "
                    "need the equations",
                    time, species.name(), most_count));
  }
}

}  // namespace rxn
