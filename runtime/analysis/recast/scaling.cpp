#include "runtime/analysis/recast/scaling.hpp"

#include "lang/model/features.hpp"
#include "lang/symbolic/evaluate.hpp"
#include "lang/symbolic/transform.hpp"
#include "runtime/analysis/recast/units.hpp"

namespace rxn {
namespace {

/// How often a parameter stands in the expression; one in a bracket counts a little more.
std::size_t parameter_clutter(const Expr& expr, bool is_in_bracket = false) {
  constexpr std::size_t in_front = 3, in_bracket = 4;
  if (expr.is(Role::parameter)) return is_in_bracket ? in_bracket : in_front;
  std::size_t total = 0;
  for (const Expr& operand : expr.operands())
    total += parameter_clutter(operand, is_in_bracket || operand.is(Kind::sum));
  return total;
}

class Scaler {
 public:
  Scaler(const SharedModel& source, const Values* values, const Effort& effort)
      : old_(*source),
        old_rates_(source.system().rates),
        assumptions_(old_, no_laws_, values),
        simplify_(assumptions_, std::make_shared<Budget>(effort.proof_units())) {
    units_ = choose_units(old_rates_, simplify_);
    ExprMap<Expr> ones;
    for (const Expr& parameter : units_.removed) ones.emplace(parameter, as_number(assumptions_.sign_of(parameter)));
    for (const Expr& rate : old_rates_) rates_.push_back(tidied(substitute(rate, ones)));
    for (const Quantity& parameter : old_.parameters) {
      if (units_.of.contains(parameter.symbol) && !ones.contains(parameter.symbol)) groups_.push_back(parameter.symbol);
    }
    constexpr std::size_t few_species = 4;
    for (std::size_t i = 0; i < rates_.size() && rates_.size() <= few_species; ++i)
      take_groups_out_of_brackets(old_.species[i].symbol);
    for (const Quantity& species : old_.species)
      starts_.emplace(species.symbol, assumptions_.define(species.name() + "(0)", species.symbol, Sign::positive));
    for (auto& [symbol, unit] : units_.of) unit = substitute(unit, starts_);
    check();
  }

  Scaling result() {
    Scaling scaling{.model = {},
                    .time = simplify_(Expr::time() / units_.of.at(Expr::time())),
                    .parameter_count = groups_.size() + units_.removed.size()};
    Model& model = scaling.model;
    if (!old_.title.empty()) model.title = old_.title + ", without dimensions";
    const std::vector<std::string> names = species_names();
    for (const Quantity& species : old_.species) add(species, names[species.symbol.index()], scaling);
    for (const Expr& group : groups_)
      add(old_.quantity(group),
          free_name({"alpha", "beta", "gamma", "delta", "kappa", "mu", "rho", "sigma"}, group, model), scaling);
    for (const Quantity& species : model.species) {
      model.add_reaction({.law = Reaction::Law::equation,
                          .products = {{species.symbol, 1}},
                          .rate = renamed(rates_[species.symbol.index()], renamed_)});
    }
    if (assumptions_.values != nullptr) carry_over_run(model);
    return scaling;
  }

 private:
  /// Factored if that is about as short: the whole, or else the terms that have the same divisor.
  [[nodiscard]] Expr tidied(const Expr& rate) const {
    constexpr std::size_t worth_a_factor = 2, largest = 200;
    if (rate.size() > largest || rate.is_piecewise()) return rate;
    const auto is_no_longer = [](const Expr& a, const Expr& b) {
      return reading_length(a) <= reading_length(b) + worth_a_factor;
    };
    if (const Expr whole = simplify_(rate); is_no_longer(whole, rate)) return whole;
    Expr polynomial, rest;
    for (const Expr& term : rate.terms()) {
      const auto is_plain = [](const Expr& factor) { return factor.base().is(Kind::symbol); };
      Expr& part = std::ranges::all_of(term.factors(), is_plain) ? polynomial : rest;
      part = part + term;
    }
    const Expr in_factors = simplify_(polynomial);
    return reading_length(in_factors) <= reading_length(polynomial) ? in_factors + rest : rate;
  }

  /// u·(1 − v) and α·v·(u − 1) show the equilibrium, as v·(u − α) does not.
  void take_groups_out_of_brackets(const Expr& species) {
    const auto clutter = [](const std::vector<Expr>& rates) {
      std::size_t total = 0;
      for (const Expr& rate : rates) total += parameter_clutter(rate);
      return total;
    };
    for (const Expr& group : groups_) {
      if (assumptions_.sign_of(group) != Sign::positive || assumptions_.present(group) == 0) continue;
      for (const Expr& factor : {group, 1 / group}) {
        std::vector<Expr> rates;
        for (std::size_t i = 0; i < rates_.size(); ++i)
          rates.push_back(tidied(
              distributed(i == species.index() ? 1 / factor : 1, substitute(rates_[i], species, factor * species))));
        const Expr unit = units_.of.at(species) * substitute(factor, group, group / units_.of.at(group));
        if (clutter(rates) >= clutter(rates_) || reading_length(unit) > reading_length(units_.of.at(species))) continue;
        rates_ = std::move(rates);
        units_.of[species] = unit;
      }
    }
  }

  void check() const {
    ExprMap<Expr> meanings;
    for (const auto& [symbol, unit] : units_.of) meanings.emplace(symbol, symbol / unit);
    for (const Quantity& species : old_.species) {
      const std::size_t i = species.symbol.index();
      const Expr back = substitute(rates_[i], meanings) * units_.of.at(species.symbol) / units_.of.at(Expr::time());
      // Pieces are not told apart where two of them are equal.
      if (!assumptions_.vanishes(back - old_rates_[i]) && !back.is_piecewise())
        throw std::domain_error("the check failed");
    }
  }

  [[nodiscard]] bool is_unchanged(const Expr& symbol) const { return units_.of.at(symbol).is_one(); }

  [[nodiscard]] std::string free_name(std::initializer_list<std::string> pool, const Expr& symbol,
                                      const Model& model) const {
    const auto is_free = [&](const std::string& name) {
      return old_.find(name) == nullptr && model.find(name) == nullptr;
    };
    if (const auto* name = std::ranges::find_if(pool, is_free); name != pool.end()) return *name;
    std::string name = (symbol.name()[0] == '`' ? "x" : symbol.name()) + "_s";
    while (!is_free(name)) name += 's';
    return name;
  }

  /// Small letters for capitals where all can have them; else the letters from u on.
  [[nodiscard]] std::vector<std::string> species_names() const {
    std::vector<std::string> names;
    for (const Quantity& species : old_.species) {
      std::string name = species.name();
      const bool is_capital =
          name[0] >= 'A' && name[0] <= 'Z' && name.find_first_not_of("0123456789", 1) == std::string::npos;
      if (is_capital) name[0] = static_cast<char>(name[0] - 'A' + 'a');
      if (is_capital && name != "t" && old_.find(name) == nullptr) names.push_back(std::move(name));
    }
    if (names.size() == old_.species.size()) return names;
    names.clear();
    Model named;
    constexpr std::size_t letters = 6;
    for (const Quantity& species : old_.species) {
      names.push_back(old_.species.size() <= letters ? free_name({"u", "v", "w", "x", "y", "z"}, species.symbol, named)
                                                     : free_name({}, species.symbol, named));
      named.add(Role::species, names.back());
    }
    return names;
  }

  /// A constant, from an expression in the old parameters and starts.
  [[nodiscard]] Expr exactly(const Expr& expr) const {
    const Values& values = *assumptions_.values;
    ExprMap<Expr> starts;
    for (const auto& [species, start] : starts_) starts.emplace(start, species);
    return values.with_parameters(substitute(substitute(expr, starts), Role::species, values.exact_start));
  }

  [[nodiscard]] Expr as_number_in(const Expr& unit, const Expr& expr) const {
    const Expr exact = exactly(expr / unit);
    constexpr std::size_t longest_exact = 6, longest_bits = 100;
    return exact.size() <= longest_exact && exact.value().bits() <= longest_bits ? exact
                                                                                 : Expr::from_double(evaluate(exact));
  }

  void add(const Quantity& old, const std::string& name, Scaling& scaling) {
    const Expr& unit = units_.of.at(old.symbol);
    const Expr symbol = scaling.model.add(old.symbol.role(), is_unchanged(old.symbol) ? old.name() : name);
    renamed_.emplace(old.symbol, symbol);
    if (!is_unchanged(old.symbol)) scaling.definitions.emplace_back(symbol, simplify_(old.symbol / unit));
    Quantity& quantity = scaling.model.quantity(symbol);
    if (symbol.is(Role::species)) {
      quantity.is_amount = old.is_amount;
      quantity.label = old.label;
    }
    if (assumptions_.values == nullptr) return;
    quantity.value = as_number_in(unit, old.symbol);
    if (old.range)
      quantity.range = Range{as_number_in(unit, old.range->least), as_number_in(unit, old.range->greatest)};
  }

  /// The end time, the further starts and the events, at the present values.
  void carry_over_run(Model& model) const {
    const Expr& clock = units_.of.at(Expr::time());
    ExprMap<Expr> in_new{{Expr::time(), Expr::time() * exactly(clock)}};
    for (const Quantity& species : old_.species)
      in_new.emplace(species.symbol, renamed_.at(species.symbol) * exactly(units_.of.at(species.symbol)));
    const auto converted = [&](const Expr& expr) {
      return renamed(assumptions_.values->with_parameters(expr), in_new);
    };
    if (old_.end_time) model.end_time = as_number_in(clock, *old_.end_time);
    for (const std::vector<Assignment>& line : old_.starts) {
      auto& start = model.starts.emplace_back();
      for (const auto& [target, value] : line)
        start.push_back({renamed_.at(target), as_number_in(units_.of.at(target), value)});
    }
    for (Event event : old_.events) {
      event.trigger =
          event.timing == Event::Timing::when ? converted(event.trigger) : as_number_in(clock, event.trigger);
      for (auto& [target, value] : event.assignments) {
        if (!target.is(Role::species)) {
          throw InputError(event.origin.error("scaling a model whose events change a parameter is not supported",
                                              "leave the event out, and add it to the scaled model"));
        }
        value = distributed(1 / exactly(units_.of.at(target)), converted(value));
        target = renamed_.at(target);
      }
      model.events.push_back(std::move(event));
    }
  }

  const Model& old_;
  const std::vector<Expr>& old_rates_;
  const std::vector<Law> no_laws_;
  Assumptions assumptions_;
  Simplifier simplify_;
  Units units_;
  /// In the old symbols, each of which stands for its scaled self.
  std::vector<Expr> rates_, groups_;
  ExprMap<Expr> starts_, renamed_;
};

}  // namespace

Scaling scale(const SharedModel& source, const Values* values, const Effort& effort) {
  if (source->species.empty()) throw InputError("the model has no species, so there is nothing to scale");
  refuse_all_features(*source, "scaling");
  const Advice more{"a higher {} raises it", {Control::option("effort")}};
  if (const auto limit = passed_limit(source.system().rates, source.sinks(), effort.most_species(), effort))
    throw InputError(Diagnostic{{}, "the model is past the limit of " + *limit + " for scaling"}.with_advice(more));
  try {
    return Scaler(source, values, effort).result();
  } catch (const OverBudget&) {
    throw InputError(Diagnostic{{}, "scaling this model is past the limit on work"}.with_advice(more));
  } catch (const std::domain_error&) {
    throw InputError("the scaled equations could not be checked, as a rate is undefined near the start");
  }
}

}  // namespace rxn
