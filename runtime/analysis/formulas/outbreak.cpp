#include "runtime/analysis/formulas/outbreak.hpp"

#include <cmath>

#include "lang/symbolic/transform.hpp"
#include "runtime/analysis/algebra/relations.hpp"

namespace rxn {
namespace {

/// The S below ρ at which S − ρ·log(S) has this level, by bisection on its logarithm.
double survivors_at(double level, double threshold) {
  double low = -level / threshold - 1, high = std::log(threshold);
  for (double middle = (low + high) / 2; low < middle && middle < high; middle = (low + high) / 2)
    (std::exp(middle) - threshold * middle > level ? low : high) = middle;
  return std::exp(high);
}

class OutbreakFinder {
 public:
  OutbreakFinder(const System& system, Assumptions& assumptions, const Effort& effort)
      : assumptions_(assumptions),
        model_(assumptions.model),
        simplify_(assumptions, effort.extra_budget()),
        rates_(with_totals_named(system.rates, assumptions.laws)) {}

  std::optional<Outbreak> of(const Invasion& invasion) {
    std::vector<Expr> hosts;
    for (const std::size_t i : invasion.species) {
      for (const Expr& other : symbols(rates_[i], Role::species)) {
        if (std::ranges::count(invasion.species, other.index()) + std::ranges::count(hosts, other) == 0)
          hosts.push_back(other);
      }
    }
    if (hosts.size() != 1) return std::nullopt;
    const Expr& host = hosts[0];
    const Expr hazard = simplify_(rates_[host.index()] / host);
    if (contains(hazard, host) || as_number(assumptions_.sign_of(as_amounts(hazard))) >= 0) return std::nullopt;
    people_ = 0;
    const std::vector<std::size_t> people = people_among(host.index(), invasion.species);
    // The final size counts all who leave the susceptibles, so they must all become cases.
    if (contains(rate_of_sum(people), host)) return std::nullopt;
    for (const std::size_t i : people) people_ = people_ + model_.species[i].symbol;
    std::vector<Expr> columns{rates_[host.index()], -hazard};
    for (const std::size_t i : invasion.species) columns.push_back(rates_[i]);
    const RingPointer ring = simplify_.ring_for(columns);
    const auto relations =
        symbolic_relations(map_entries(Matrix<Expr>{columns}, [&](const Expr& e) { return to_fraction(ring, e); })[0]);
    if (relations.size() != 1 || relations[0].size() != columns.size()) return std::nullopt;
    std::vector<Expr> weights;
    for (const auto& [column, weight] : relations[0]) weights.push_back(simplify_.write(weight / relations[0].at(0)));
    if (!std::ranges::all_of(weights, [&](const Expr& weight) { return assumptions_.present(weight) > 0; }))
      return std::nullopt;
    return completed({host.index(), invasion.species, figure(weights[1])}, std::span(weights).subspan(2));
  }

 private:
  /// Equations may stand for amounts without saying so.
  static Expr as_amounts(const Expr& expr) {
    return replace(expr, [](const Expr& part) {
      return part.is(Role::species) ? std::optional(call(Function::abs, {part})) : std::nullopt;
    });
  }

  [[nodiscard]] Expr rate_of_sum(const std::vector<std::size_t>& species) const {
    Expr total;
    for (const std::size_t i : species) total = total + rates_[i];
    return simplify_(total);
  }

  /// The susceptibles and the stages that they pass through, without free virus and the like: their sum cannot rise.
  [[nodiscard]] std::vector<std::size_t> people_among(std::size_t host, std::vector<std::size_t> infected) const {
    const auto never_rises = [&](const std::vector<std::size_t>& species) {
      const Expr rate = rate_of_sum(species);
      return rate.is_zero() || as_number(assumptions_.sign_of(as_amounts(rate))) < 0;
    };
    std::vector<std::size_t> people = infected;
    people.push_back(host);
    if (never_rises(people)) return people;
    people = {host};
    const auto joins = [&](std::size_t i) {
      people.push_back(i);
      if (never_rises(people)) return true;
      people.pop_back();
      return false;
    };
    while (std::erase_if(infected, joins) > 0) {
    }
    return people;
  }

  [[nodiscard]] Outbreak::Figure figure(const Expr& formula) const { return {formula, assumptions_.present(formula)}; }

  [[nodiscard]] Expr unused_name(std::string name, const Expr& meaning) {
    while (model_.find(name) != nullptr) name += "₀";
    return assumptions_.define(name, meaning, Sign::positive);
  }

  /// By the name that the threshold has for it, if it has one.
  Expr population(const Outbreak& outbreak) {
    Expr total = people_;
    for (const Law& law : assumptions_.laws) {
      const auto is_whole = [](const auto& entry) { return entry.second.is_one(); };
      if (!law.coefficients.contains(outbreak.susceptible) || !std::ranges::all_of(law.coefficients, is_whole))
        continue;
      if (law.symbol.is(Role::parameter) || contains(outbreak.threshold.formula, law.symbol)) return law.symbol;
      total = law.combination;
    }
    for (const Expr& factor : outbreak.threshold.formula.factors()) {
      constexpr double rounding = 1e-12;
      const bool is_the_total = std::abs(assumptions_.present(factor / total) - 1) < rounding;
      if (factor.is(Role::parameter) && is_the_total && (factor.name()[0] == 'N' || assumptions_.present(total) > 1))
        return factor;
    }
    return unused_name("N", total);
  }

  std::optional<Outbreak> completed(Outbreak outbreak, std::span<const Expr> weights) {
    const Quantity& host = model_.species[outbreak.susceptible];
    const auto start = [&](const Quantity& species) {
      return assumptions_.define(species.name() + "(0)", species.symbol, Sign::positive);
    };
    Expr cases, starting_cases;
    for (std::size_t k = 0; k < weights.size(); ++k) {
      const Quantity& species = model_.species[outbreak.infected[k]];
      if (assumptions_.present(species.symbol) < 0) return std::nullopt;
      cases = cases + weights[k] * species.symbol;
      if (assumptions_.present(species.symbol) > 0) starting_cases = starting_cases + start(species);
    }
    if (!(assumptions_.present(cases) > 0 && assumptions_.present(host.symbol) > 0)) return std::nullopt;
    const Expr rho = outbreak.threshold_symbol = unused_name("ρ", outbreak.threshold.formula);
    outbreak.population = figure(population(outbreak));
    outbreak.number = figure(simplify_(outbreak.population.formula / outbreak.threshold.formula));
    outbreak.invariant = host.symbol + cases - rho * call(Function::log, {host.symbol});
    outbreak.survivors = survivors_at(assumptions_.present(outbreak.invariant), outbreak.threshold.value);
    outbreak.final_size = assumptions_.present(host.symbol) - outbreak.survivors;
    if (std::ranges::all_of(weights, &Expr::is_one) && assumptions_.present(host.symbol) > outbreak.threshold.value) {
      const Expr first = start(host);
      outbreak.peak = figure(first + starting_cases - rho * (1 + call(Function::log, {first / rho})));
    }
    return outbreak;
  }

  Assumptions& assumptions_;
  const Model& model_;
  Simplifier simplify_;
  std::vector<Expr> rates_;
  Expr people_;
};

}  // namespace

std::optional<Outbreak> find_outbreak(const Formulas& formulas, const System& system, Assumptions assumptions,
                                      const Effort& effort) {
  std::optional<Outbreak> found;
  for (const EquilibriumFormula& formula : formulas.equilibria) {
    if (found || formula.dimension == 0 || formula.invasions.size() != 1 || !formula.invasions[0].is_infection)
      continue;
    succeeds([&] { found = OutbreakFinder(system, assumptions, effort).of(formula.invasions[0]); });
  }
  return assumptions.model.events.empty() ? found : std::nullopt;
}

}  // namespace rxn
