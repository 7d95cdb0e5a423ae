#include "lang/model/boundary.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "lang/model/delays.hpp"
#include "lang/symbolic/sharp_enclosure.hpp"
#include "lang/symbolic/transform.hpp"

namespace rxn {
namespace {

std::vector<bool> amounts_of(const Model& model) {
  std::vector<bool> amounts;
  for (const Quantity& species : model.species) amounts.push_back(species.is_amount);
  return amounts;
}

std::vector<Interval> ranges_of(const std::vector<bool>& non_negative) {
  std::vector<Interval> ranges;
  for (const bool each : non_negative) ranges.push_back(each ? Interval::non_negative() : Interval::whole());
  return ranges;
}

/// The common case, which needs no arithmetic. In x/(1 − exp(−x)) the factor does not make the flux vanish.
template <class Test>
bool has_factor(const Expr& flux, Test is_zero) {
  const auto may_vanish_below = [](const Expr& factor) {
    return factor.exponent().value().sign() < 0 && factor.varies();
  };
  return std::ranges::none_of(flux.factors(), may_vanish_below) &&
         std::ranges::any_of(flux.factors(),
                             [&](const Expr& factor) { return factor.is(Role::species) && is_zero(factor.index()); });
}

/// An end that has moved goes on to zero, or to infinity, so that `k = k - 3` comes to rest.
Interval widened(Interval before, Interval after) {
  if (after.low < before.low) after.low = after.low >= 0 ? 0 : -Interval::infinity;
  if (after.high > before.high) after.high = after.high <= 0 ? 0 : Interval::infinity;
  return after;
}

std::vector<Interval> ranges_under_events(const Model& model, std::span<const Interval> values,
                                          std::span<const Interval> species) {
  std::vector<Interval> ranges(values.begin(), values.end());
  constexpr int rounds_before_widening = 3;
  for (int round = 0, changes = 1; std::exchange(changes, 0) > 0; ++round) {
    for (const Event& event : model.events) {
      for (const auto& [target, value] : event.assignments) {
        if (!target.is(Role::parameter)) continue;
        const Interval assigned = enclose_sharply(value, {ranges, species, Interval::non_negative()});
        Interval& range = ranges[target.index()];
        if (range.contains(assigned)) continue;
        range = round < rounds_before_widening ? hull(range, assigned) : widened(range, hull(range, assigned));
        ++changes;
      }
    }
  }
  return ranges;
}

/// Whether it is a mass-action gain whose least value is zero. It then adds nothing to a rate that is already unbounded
/// above, and in a large network nearly every term is one.
bool is_plain_gain(const Expr& amount, const Expr& flux, const IntervalBindings& bindings) {
  if (!amount.is(Kind::number) || amount.value().sign() <= 0 || flux.value().sign() <= 0) return false;
  bool may_vanish = false;
  for (const Expr& factor : flux.factors()) {
    if (!factor.is(Role::species) && !factor.is(Role::parameter)) return false;
    const auto ranges = factor.is(Role::species) ? bindings.species : bindings.parameters;
    if (factor.index() >= ranges.size() || !(ranges[factor.index()].low >= 0)) return false;
    may_vanish = may_vanish || ranges[factor.index()].low == 0;
  }
  return may_vanish;
}

/// The rate of a species at its zero.
class RatesAtZero {
 public:
  explicit RatesAtZero(const Model& model) : model_(model), terms_(model.species.size()) {
    for (std::size_t r = 0; r < model.reactions.size(); ++r) {
      for (const Change& change : model.reactions[r].changes) {
        const Expr& flux = model.reactions[r].flux;
        if (has_factor(flux, [&](std::size_t factor) { return factor == change.species; })) continue;
        terms_[change.species].push_back({r, &change.amount});
      }
    }
  }

  /// The other species lie in their `ranges`.
  Boundary behaviour(std::size_t species, std::span<const Interval> parameters, std::vector<Interval>& ranges) const {
    const Interval usual = std::exchange(ranges[species], 0);
    const IntervalBindings bindings{parameters, ranges, Interval::non_negative()};
    Boundary boundary;
    Interval rate;
    for (const auto [reaction, amount] : terms_[species]) {
      if (std::isinf(rate.high) && is_plain_gain(*amount, model_.reactions[reaction].flux, bindings)) continue;
      const Interval term =
          enclose(*amount, bindings) * enclose_across_limits(model_.reactions[reaction].flux, bindings);
      rate = rate + term;
      if (term.low < 0 && !boundary.drain) boundary.drain = reaction;
    }
    boundary.is_invariant = rate.is_zero();
    if (rate.low >= 0 || (rate.high > 0 && enclose_sharply(whole_rate(species), bindings).low >= 0))
      boundary.drain.reset();
    ranges[species] = usual;
    return boundary;
  }

 private:
  struct Share {
    std::size_t reaction;
    const Expr* amount;
  };

  [[nodiscard]] Expr whole_rate(std::size_t species) const {
    std::vector<Expr> terms;
    for (const auto [reaction, amount] : terms_[species]) terms.push_back(*amount * model_.reactions[reaction].flux);
    return sum(std::move(terms));
  }

  const Model& model_;
  std::vector<std::vector<Share>> terms_;
};

/// Finds siphons within one set of species after another.
class SiphonSearch {
 public:
  using Members = std::vector<std::size_t>;

  SiphonSearch(const Model& model, std::span<const Interval> parameters)
      : parameters_(parameters), ranges_(model.species.size(), Interval::whole()), fluxes_(model.species.size()) {
    for (const Reaction& reaction : model.reactions) {
      for (const Change& change : reaction.changes) fluxes_[change.species].push_back(&reaction.flux);
    }
  }

  /// Empty if there is none.
  Members minimal_within(const Members& candidates) {
    Members siphon = greatest_within(candidates);
    // Paring down takes cubic time, and a larger siphon only fades later.
    constexpr std::size_t most_pared = 30;
    if (siphon.size() > most_pared) return siphon;
    for (const std::size_t member : Members(siphon)) {
      Members rest = siphon;
      if (std::erase(rest, member) == 0) continue;
      if (rest = greatest_within(rest); !rest.empty()) siphon = rest;
    }
    return siphon;
  }

  [[nodiscard]] bool is_driven(const Members& siphon) const {
    const auto is_outside = [&](const Expr& species) { return std::ranges::count(siphon, species.index()) == 0; };
    const auto changes = [&](const Expr& parameter) { return parameters_[parameter.index()].width() > 0; };
    return std::ranges::any_of(siphon, [&](std::size_t member) {
      return std::ranges::any_of(fluxes_[member], [&](const Expr* flux) {
        return flux->has(Role::time) || std::ranges::any_of(symbols(*flux, Role::species), is_outside) ||
               std::ranges::any_of(symbols(*flux, Role::parameter), changes);
      });
    });
  }

 private:
  Members greatest_within(Members members) {
    for (const std::size_t member : members) ranges_[member] = 0;
    const auto leaves = [&](std::size_t member) {
      const auto vanishes = [&](const Expr* flux) {
        return enclose_across_limits(*flux, {parameters_, ranges_, Interval::non_negative()}).is_zero();
      };
      if (!std::ranges::all_of(fluxes_[member], vanishes)) ranges_[member] = Interval::whole();
      return !ranges_[member].is_zero();
    };
    // Going back and forth lets a change run along a chain in one pass, whichever way that points.
    while (std::erase_if(members, leaves) > 0) std::ranges::reverse(members);
    for (const std::size_t member : members) ranges_[member] = Interval::whole();
    return members;
  }

  std::span<const Interval> parameters_;
  std::vector<Interval> ranges_;
  std::vector<std::vector<const Expr*>> fluxes_;
};

}  // namespace

std::vector<Interval> parameter_ranges(const Model& model, std::span<const double> values) {
  return parameter_ranges(model, std::vector<Interval>(values.begin(), values.end()));
}

std::vector<Interval> parameter_ranges(const Model& model, std::span<const Interval> values) {
  if (model.has_delays()) return parameter_ranges(with_unknown_past(model), values);
  return ranges_under_events(model, values, ranges_of(amounts_of(model)));
}

std::vector<Boundary> boundary_behaviour(const Model& model, std::span<const Interval> parameters) {
  if (model.has_delayed_rates()) return boundary_behaviour(with_unknown_past(model), parameters);
  std::vector<Interval> ranges = ranges_of(amounts_of(model));
  const RatesAtZero rates(model);
  std::vector<Boundary> boundaries;
  for (std::size_t i = 0; i < ranges.size(); ++i) boundaries.push_back(rates.behaviour(i, parameters, ranges));
  return boundaries;
}

std::vector<bool> non_negative_species(const Model& model, std::span<const Interval> values,
                                       std::vector<bool> candidates) {
  // What is taken of the past holds by induction, once no candidate is lost.
  while (model.has_delays()) {
    std::vector<bool> kept = non_negative_species(with_unknown_past(model, candidates), values, candidates);
    if (kept == candidates) return kept;
    candidates = std::move(kept);
  }
  std::vector<std::size_t> unproved;
  for (std::size_t i = 0; i < candidates.size(); ++i) {
    if (candidates[i] && !model.species[i].is_amount) unproved.push_back(i);
    candidates[i] = candidates[i] || model.species[i].is_amount;
  }
  if (unproved.empty()) return candidates;
  std::vector<Interval> ranges = ranges_of(candidates);
  const RatesAtZero rates(model);
  const auto release = [&](std::size_t species) {
    candidates[species] = false;
    ranges[species] = Interval::whole();
  };
  do {
    const std::vector<Interval> parameters = ranges_under_events(model, values, ranges);
    for (const Event& event : model.events) {
      for (const auto& [target, value] : event.assignments) {
        if (!target.is(Role::species) || model.quantity(target).is_amount) continue;
        if (enclose_sharply(value, {parameters, ranges, Interval::non_negative()}).low < 0) release(target.index());
      }
    }
    for (const std::size_t species : unproved) {
      if (rates.behaviour(species, parameters, ranges).drain) release(species);
    }
    std::ranges::reverse(unproved);
  } while (std::erase_if(unproved, [&](std::size_t species) { return !candidates[species]; }) > 0);
  return candidates;
}

std::vector<bool> confined_species(const Model& model, std::span<const Interval> parameters) {
  std::vector<bool> confined = amounts_of(model);
  if (std::ranges::count(confined, false) == 0) return confined;
  const auto note_root = [&](const Expr& part) {
    if (!part.is(Kind::power) || part[1].integer() || part[1].varies())
      return part.has(Role::species) && !part.is(Function::if_else);
    const auto [fixed, varying] = split_varying(part[0]);
    const Interval exponent = enclose(part[1], {parameters});
    if (varying.is(Role::species) && std::floor(exponent.high) < exponent.low && enclose(fixed, {parameters}).low > 0)
      confined[varying.index()] = true;
    return true;
  };
  for (const Reaction& reaction : model.reactions) {
    if (!reaction.changes.empty()) visit(reaction.flux, note_root);
  }
  return confined;
}

std::vector<std::vector<std::size_t>> driven_siphons(const Model& model, std::span<const Interval> parameters,
                                                     const std::vector<std::vector<std::size_t>>& candidates) {
  std::vector<SiphonSearch::Members> found;
  if (candidates.empty()) return found;
  if (model.has_delayed_rates()) return driven_siphons(with_unknown_past(model), parameters, candidates);
  SiphonSearch search(model, parameters);
  for (SiphonSearch::Members rest : candidates) {
    for (auto siphon = search.minimal_within(rest); !siphon.empty(); siphon = search.minimal_within(rest)) {
      std::erase_if(rest, [&](std::size_t species) { return std::ranges::count(siphon, species) > 0; });
      if (search.is_driven(siphon)) found.push_back(siphon);
    }
  }
  return found;
}

std::vector<bool> absent_species(const Model& model, std::span<const Interval> parameters,
                                 std::span<const double> state) {
  if (model.has_delayed_rates()) return absent_species(with_unknown_past(model), parameters, state);
  std::vector<Interval> species;
  for (const double amount : state) species.push_back(amount == 0 ? 0 : Interval::whole());
  const IntervalBindings bindings{parameters, species, Interval::non_negative()};
  // A reaction that is stopped waits on the species that may be the cause.
  std::vector<std::vector<std::size_t>> waiting(species.size());
  std::vector<std::size_t> pending(model.reactions.size());
  std::iota(pending.rbegin(), pending.rend(), 0);
  std::vector<bool> waits_on_all(model.reactions.size());
  while (!pending.empty()) {
    const std::size_t r = pending.back();
    pending.pop_back();
    const Reaction& reaction = model.reactions[r];
    const auto waits_on = [&](std::size_t factor) {
      if (species[factor].is_zero()) waiting[factor].push_back(r);
      return species[factor].is_zero();
    };
    const auto is_absent = [&](const Change& change) { return species[change.species].is_zero(); };
    if (std::ranges::none_of(reaction.changes, is_absent) || has_factor(reaction.flux, waits_on)) continue;
    if (enclose_across_limits(reaction.flux, bindings).is_zero()) {
      if (waits_on_all[r]) continue;
      waits_on_all[r] = true;
      for (const Expr& symbol : symbols(reaction.flux, Role::species)) waits_on(symbol.index());
      continue;
    }
    for (const Change& change : reaction.changes) {
      if (!is_absent(change)) continue;
      species[change.species] = Interval::whole();
      std::ranges::copy(std::exchange(waiting[change.species], {}), std::back_inserter(pending));
    }
  }
  std::vector<bool> absent;
  for (const Interval range : species) absent.push_back(range.is_zero());
  return absent;
}

}  // namespace rxn
