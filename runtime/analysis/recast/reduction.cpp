#include "runtime/analysis/recast/reduction.hpp"

#include <fmt/ranges.h>
#include <cmath>

#include "lang/model/features.hpp"
#include "lang/symbolic/transform.hpp"
#include "runtime/analysis/algebra/dense.hpp"
#include "runtime/analysis/recast/michaelis_constants.hpp"
#include "runtime/analysis/simplify/inverses.hpp"

namespace rxn {
namespace {

class Reducer {
 public:
  Reducer(const SharedModel& source, Values values, const std::vector<std::size_t>& fast, const Effort& effort)
      : model_(*source),
        rates_(source.system().rates),
        values_(std::move(values)),
        assumptions_(model_, no_laws_, &values_),
        simplify_(assumptions_, std::make_shared<Budget>(effort.proof_units() / 5)),
        constants_(model_, simplify_) {
    for (const std::size_t i : fast) {
      fast_.push_back(model_.species[i].symbol);
      result_.fast.push_back(fast_.back().name());
    }
    use_totals(find_laws(model_, rates_, source.sinks(), effort));
    if (fast_.size() + free_forms_.size() == rates_.size())
      throw InputError(fmt::format("with {} fast, no slow species is left", names()));
    solve();
  }

  Reduction result() {
    std::vector<Expr> slow_rates(rates_.size());
    for (std::size_t i = 0; i < rates_.size(); ++i) {
      const Expr& species = model_.species[i].symbol;
      if (!steady_.contains(species)) slow_rates[i] = at_steady_state(rates_[i]);
      if (!steady_.contains(species) && slow_rates[i].is_zero() && model_.events.empty()) held_.push_back(species);
    }
    const auto is_plain = [](const Reaction& reaction) {
      return reaction.law != Reaction::Law::equation &&
             std::ranges::all_of(reaction.changes, [](const Change& each) { return each.amount.is(Kind::number); });
    };
    std::vector<Reaction> reactions =
        std::ranges::all_of(model_.reactions, is_plain) ? net_reactions() : equations(slow_rates);
    ExprMap<Expr> formulas = free_forms_;
    for (const Expr& species : fast_) formulas.emplace(species, constants_.rewritten(steady_.at(species)));
    const Matrix<Expr> jacobian =
        map_entries(fast_jacobian(), [&](const Expr& entry) { return simplify_(substitute(entry, steady_)); });
    if (const auto denominator = constants_.only_denominator(); denominator && totals_.size() == 1 && fast_.size() == 1)
      result_.small_parameter = totals_[0] / *denominator;
    assemble(formulas, std::move(reactions));
    result_.fast_jacobian = map_entries(jacobian, [&](const Expr& entry) { return renamed(entry, renamed_); });
    if (result_.small_parameter) result_.small_parameter = renamed(*result_.small_parameter, renamed_);
    return std::move(result_);
  }

 private:
  [[nodiscard]] std::string names() const { return fmt::format("{}", fmt::join(result_.fast, " and ")); }
  [[nodiscard]] bool is_fast(std::size_t i) const { return std::ranges::count(fast_, model_.species[i].symbol) > 0; }

  /// A complex holds up a good share of the scarcest thing in it, so that thing's free form is what is left of its
  /// total.
  void use_totals(std::vector<Law> laws) {
    std::ranges::stable_sort(laws, {}, [&](const Law& law) { return values_.at_start(law.total); });
    std::set<std::size_t> covered;
    for (const Law& law : laws) {
      std::vector<std::size_t> slow, members;
      for (const auto& [species, count] : law.coefficients) (is_fast(species) ? members : slow).push_back(species);
      const bool is_a_total = std::ranges::all_of(law.coefficients, [](const auto& entry) {
        return entry.second.is(Kind::number) && entry.second.value().sign() > 0;
      });
      if (law.has_sink || !is_a_total || slow.size() > 1 ||
          std::ranges::all_of(members, [&](std::size_t i) { return covered.contains(i); }))
        continue;
      covered.insert(members.begin(), members.end());
      const Expr free = model_.species[slow.empty() ? members[0] : slow[0]].symbol;
      std::erase(fast_, free);
      const Expr total = law.symbol.is(Role::parameter) ? law.symbol : add_parameter(free.name() + "_total", law.total);
      totals_.push_back(total);
      free_forms_.emplace(free, (total - substitute(law.combination, free, 0)) / law.coefficients.at(free.index()));
    }
  }

  Expr add_parameter(const std::string& name, const Expr& value) {
    Expr symbol = model_.add(Role::parameter, unused_name(model_, name));
    model_.quantity(symbol).value = value;
    values_.exact_parameters.push_back(values_.with_parameters(value));
    values_.parameters.push_back(values_.at_start(value));
    return symbol;
  }

  [[nodiscard]] Matrix<Expr> fast_jacobian() const {
    Matrix<Expr> jacobian;
    for (const Expr& row : fast_) {
      jacobian.emplace_back();
      for (const Expr& column : fast_)
        jacobian.back().push_back(derivative(substitute(rates_[row.index()], free_forms_), column));
    }
    return jacobian;
  }

  void solve() {
    std::vector<Expr> equations;
    for (const Expr& species : fast_) equations.push_back(substitute(rates_[species.index()], free_forms_));
    const SymbolicSolutions solutions = solve_by_inverses(equations, fast_, simplify_);
    std::vector<ExprMap<Expr>> fitting;
    for (SymbolicSolution solution : solutions.found) {
      for (const auto& [species, value] : free_forms_)
        solution.values.emplace(species, simplify_(solution.put_into(value)));
      const auto is_possible = [&](const auto& entry) {
        const double value = values_.at_start(entry.second);
        return std::isfinite(value) && (value >= 0 || !model_.quantity(entry.first).is_amount);
      };
      if (!std::ranges::all_of(solution.values, is_possible)) continue;
      const auto rates = dense::eigenvalues(
          map_entries(fast_jacobian(), [&](const Expr& entry) { return values_.at_start(solution.put_into(entry)); }));
      if (rates.size() == fast_.size() && std::ranges::all_of(rates, [](auto each) { return each.real() < 0; }))
        fitting.push_back(solution.values);
    }
    if (fitting.size() > 1)
      throw InputError(fmt::format("{} can settle in {} ways at the start, so there is no one quasi-steady state",
                                   names(), fitting.size()));
    if (fitting.empty() && !solutions.solved_all) {
      throw InputError(Diagnostic{{},
                                  fmt::format("no formula was found for the quasi-steady state of {}", names()),
                                  "it must follow by division, the quadratic formula, or undoing exp, log or a power"});
    }
    if (fitting.empty()) {
      throw InputError(
          Diagnostic{{},
                     fmt::format("{} would not settle with the other species held at their starts", names()),
                     "a fast species is one that is used up as quickly as it is made, such as a complex"});
    }
    steady_ = std::move(fitting[0]);
  }

  [[nodiscard]] bool has_fast(const Expr& expr) const { return substitute(expr, steady_) != expr; }
  [[nodiscard]] Expr at_steady_state(const Expr& expr) const {
    return has_fast(expr) ? simplify_(substitute(expr, steady_)) : expr;
  }

  /// The routes that leave the fast species as they were. Each runs at the rate of its last step.
  std::vector<Reaction> net_reactions() {
    std::map<std::size_t, SparseVector<Rational>> by_species;
    for (std::size_t r = 0; r < model_.reactions.size(); ++r) {
      for (const auto& [species, amount] : model_.reactions[r].changes) {
        if (is_fast(species)) by_species[species].emplace(r, amount.value());
      }
    }
    std::vector<SparseVector<Rational>> balances;
    for (auto& [species, balance] : by_species) balances.push_back(std::move(balance));
    const auto solved = echelon_form(std::move(balances), std::identity());
    std::vector<Reaction> reactions;
    for (std::size_t r = 0; r < model_.reactions.size(); ++r) {
      if (std::ranges::count(solved, r, &decltype(solved)::value_type::first) > 0) continue;
      SparseVector<Rational> route{{r, 1}}, changes;
      for (const auto& [earlier, balance] : solved) {
        if (balance.contains(r)) route.emplace(earlier, -balance.at(r));
      }
      for (const auto& [step, times] : route) {
        for (const auto& [species, amount] : model_.reactions[step].changes)
          add_multiple(changes, times, {{species, amount.value()}});
      }
      if (changes.empty()) continue;
      const Expr& flux = model_.reactions[r].flux;
      Reaction& net =
          reactions.emplace_back(Reaction{.law = Reaction::Law::given_flux,
                                          .rate = has_fast(flux) ? constants_.rewritten(at_steady_state(flux)) : flux});
      for (const auto& [species, amount] : changes)
        (amount.sign() < 0 ? net.reactants : net.products).push_back({model_.species[species].symbol, amount.abs()});
      if (route.size() == 1 && !has_fast(flux) &&
          std::ranges::none_of(model_.reactions[r].products, [&](const auto& each) { return has_fast(each.symbol); })) {
        net.reactants = model_.reactions[r].reactants;
        net.products = model_.reactions[r].products;
      }
      if (net.rate.is_zero()) reactions.pop_back();
    }
    // Steps that only cancel may still name a species.
    std::erase_if(held_, [&](const Expr& species) {
      const auto is_named = [&](const auto& side) {
        return std::ranges::count(side, species, &Participant::symbol) > 0;
      };
      return std::ranges::any_of(
          reactions, [&](const Reaction& each) { return is_named(each.reactants) != is_named(each.products); });
    });
    return reactions;
  }

  /// Term by term, unless it is shorter as a whole.
  std::vector<Reaction> equations(const std::vector<Expr>& slow_rates) {
    std::vector<Reaction> reactions;
    for (std::size_t i = 0; i < rates_.size(); ++i) {
      const Expr& species = model_.species[i].symbol;
      if (steady_.contains(species) || std::ranges::count(held_, species) > 0) continue;
      Expr by_terms;
      for (const Expr& term : rates_[i].terms()) by_terms = by_terms + at_steady_state(term);
      const bool is_whole = has_fast(rates_[i]) && reading_length(slow_rates[i]) <= reading_length(by_terms);
      reactions.push_back({.law = Reaction::Law::equation,
                           .products = {{species, 1}},
                           .rate = is_whole ? constants_.rewritten(slow_rates[i]) : by_terms});
    }
    return reactions;
  }

  void assemble(const ExprMap<Expr>& formulas, std::vector<Reaction> reactions) {
    Model& reduced = result_.model;
    if (!model_.title.empty())
      reduced.title = fmt::format("{}, with {} at a quasi-steady state", model_.title, names());
    ExprMap<Expr> old_starts;
    std::vector<const Quantity*> kept;
    for (const auto* list : {&model_.parameters, &model_.species, &model_.formulas}) {
      for (const Quantity& old : *list) {
        if (old.names_reaction) continue;
        const bool is_held = std::ranges::count(held_, old.symbol) > 0, is_steady = formulas.contains(old.symbol);
        renamed_.emplace(
            old.symbol,
            reduced.add(is_steady ? Role::formula : (is_held ? Role::parameter : old.symbol.role()), old.name()));
        if (is_steady) old_starts.emplace(old.symbol, values_.exact_start[old.symbol.index()]);
        kept.push_back(&old);
      }
    }
    const auto in_new = [&](const Expr& expr) { return renamed(expr, renamed_); };
    const auto at_start = [&](const Expr& expr) { return in_new(substitute(expr, old_starts)); };
    for (const Quantity* old : kept) {
      Quantity& quantity = reduced.quantity(renamed_.at(old->symbol));
      const Expr value = formulas.contains(old->symbol) ? formulas.at(old->symbol) : old->value.value_or(0);
      quantity.value = quantity.symbol.is(Role::formula) ? in_new(value) : at_start(value);
      if (quantity.symbol.is(Role::formula)) continue;
      quantity.label = old->label;
      quantity.is_amount = old->is_amount;
      if (old->range) quantity.range = Range{at_start(old->range->least), at_start(old->range->greatest)};
    }
    for (Reaction& reaction : reactions) {
      reaction.rate = in_new(reaction.rate);
      for (auto* side : {&reaction.reactants, &reaction.products}) {
        for (Participant& each : *side) each = {in_new(each.symbol), in_new(each.coefficient)};
      }
      reduced.add_reaction(std::move(reaction));
    }
    for (const std::vector<Assignment>& line : model_.starts) {
      std::vector<Assignment> start;
      for (const auto& [target, value] : line) {
        if (in_new(target).is(Role::species)) start.push_back({in_new(target), at_start(value)});
      }
      if (start.size() == line.size()) reduced.starts.push_back(std::move(start));
    }
    for (Event event : model_.events) {
      event.trigger = in_new(event.trigger);
      for (auto& [target, value] : event.assignments) {
        if (!in_new(target).is(Role::species)) {
          throw InputError(event.origin.error(
              fmt::format("reducing a model whose events change '{}' is not supported", target.name()),
              "events may change the slow species only"));
        }
        target = in_new(target);
        value = in_new(value);
      }
      reduced.events.push_back(std::move(event));
    }
    if (model_.end_time) reduced.end_time = at_start(*model_.end_time);
  }

  /// The old model, with the new parameters added.
  Model model_;
  const std::vector<Expr>& rates_;
  Values values_;
  const std::vector<Law> no_laws_;
  Assumptions assumptions_;
  Simplifier simplify_;
  MichaelisConstants constants_;
  /// Those that are solved for; and the slow species that no longer change.
  std::vector<Expr> fast_, held_, totals_;
  /// In terms of the fast species; and all of those in terms of the slow ones.
  ExprMap<Expr> free_forms_, steady_, renamed_;
  Reduction result_{};
};

}  // namespace

Reduction reduce(const SharedModel& source, const Values& values, const std::vector<std::size_t>& fast,
                 const Effort& effort) {
  refuse_all_features(*source, "a reduction");
  const Advice more{"a higher {} raises it", {Control::option("effort")}};
  if (const auto limit = passed_limit(source.system().rates, source.sinks(), effort.most_species(), effort))
    throw InputError(Diagnostic{{}, "the model is past the limit of " + *limit + " for reducing"}.with_advice(more));
  try {
    return Reducer(source, values, fast, effort).result();
  } catch (const OverBudget&) {
    throw InputError(Diagnostic{{}, "reducing this model is past the limit on work"}.with_advice(more));
  } catch (const std::domain_error&) {
    throw InputError("a rate is undefined at the quasi-steady state");
  }
}

}  // namespace rxn
