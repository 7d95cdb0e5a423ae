#include "runtime/analysis/structure/laws.hpp"

#include <fmt/format.h>

#include <cmath>

#include "lang/symbolic/transform.hpp"
#include "runtime/analysis/algebra/relations.hpp"

namespace rxn {
namespace {

using Vector = SparseVector<Rational>;

template <class Field>
bool touches_sink(const SparseVector<Field>& vector, const std::vector<bool>& sinks) {
  return std::ranges::any_of(vector, [&](const auto& entry) { return sinks[entry.first]; });
}

auto count_negative(const Vector& vector) {
  return std::ranges::count_if(vector, [](const auto& entry) { return entry.second.sign() < 0; });
}

/// E + ES and S + ES + P mean more to a reader than E + ES and S + P − E.
void reduce_negatives(std::vector<Vector>& laws, const std::vector<bool>& sinks) {
  constexpr std::size_t most_laws = 200;
  for (bool improved = laws.size() <= most_laws; std::exchange(improved, false);) {
    for (Vector& law : laws) {
      for (const Vector& other : laws) {
        if (&other == &law || (touches_sink(other, sinks) && !touches_sink(law, sinks))) continue;
        Rational factor = 0;
        for (const auto& [species, value] : law) {
          const auto shared = other.find(species);
          if (value.sign() < 0 && shared != other.end() && shared->second.sign() > 0)
            factor = std::max(factor, -value / shared->second);
        }
        if (factor.is_zero()) continue;
        Vector candidate = law;
        add_multiple(candidate, factor, other);
        if (count_negative(candidate) >= count_negative(law)) continue;
        law = std::move(candidate);
        improved = true;
      }
    }
  }
}

template <class Field>
std::vector<SparseVector<Field>> sinks_apart(std::vector<SparseVector<Field>> basis, const std::vector<bool>& sinks) {
  std::vector<SparseVector<Field>> rows;
  for (auto& [pivot, row] : echelon_form(std::move(basis), [&](std::size_t i) { return std::pair(!sinks[i], i); }))
    rows.push_back(std::move(row));
  std::ranges::stable_sort(rows, {}, [](const auto& row) { return row.begin()->first; });
  return rows;
}

std::vector<SparseVector<Expr>> readable(std::vector<Vector> basis, const std::vector<bool>& sinks) {
  basis = sinks_apart(std::move(basis), sinks);
  reduce_negatives(basis, sinks);
  std::vector<SparseVector<Expr>> laws;
  for (Vector& vector : basis) {
    // 1.15 reads better than 23 beside 20.
    const Vector whole = without_denominators(vector);
    const bool is_short = std::ranges::all_of(whole, [](const auto& entry) { return entry.second.abs() <= 12; });
    const Vector& chosen = is_short ? whole : vector;
    const Rational sign = 2 * count_negative(chosen) > std::ssize(chosen) ? -1 : 1;
    auto& law = laws.emplace_back();
    for (const auto& [species, value] : chosen) law.emplace_hint(law.end(), species, sign * value);
  }
  return laws;
}

std::vector<SparseVector<Expr>> exact_basis(std::span<const Expr> rates, const std::vector<bool>& sinks,
                                            const Effort& effort) {
  const auto ring = std::make_shared<const Ring>(atoms_of(rates), effort.extra_budget());
  std::vector<Fraction> columns;
  for (const Expr& rate : rates) columns.push_back(to_fraction(ring, rate));
  std::vector<Vector> rational = rational_relations(columns);
  // An irrational constant counts as a parameter, so that it stays as it was written.
  const bool has_symbols = !std::ranges::all_of(ring->atoms(), &Expr::varies);
  auto symbolic = has_symbols ? symbolic_relations(columns) : std::vector<SparseVector<Fraction>>();
  if (symbolic.size() <= rational.size()) return readable(std::move(rational), sinks);
  std::vector<SparseVector<Expr>> laws;
  for (const auto& row : sinks_apart(std::move(symbolic), sinks)) laws.push_back(without_denominators(row));
  return laws;
}

std::vector<SparseVector<Expr>> law_basis(std::span<const Expr> rates, const std::vector<bool>& sinks,
                                          const Effort& effort) {
  if (!passed_limit(rates, sinks, effort.most_species(), effort)) {
    if (auto basis = attempt_exact([&] { return exact_basis(rates, sinks, effort); })) return std::move(*basis);
  }
  return readable(termwise_relations(rates), sinks);
}

/// Each starting amount in terms of the parameters alone.
std::vector<Expr> starts_in_parameters(const Model& model) {
  std::vector<Expr> starts(model.species.size());
  for (const Expr& symbol : definition_order(model)) {
    const auto& value = model.quantity(symbol).value;
    if (symbol.is(Role::species) && value)
      starts[symbol.index()] = substitute(substitute(*value, Role::species, starts), Expr::time(), 0);
  }
  return starts;
}

}  // namespace

Expr with_totals(const Expr& expr, const std::vector<Law>& laws) {
  return replace(expr, [&](const Expr& part) -> std::optional<Expr> {
    if (!part.has(Role::total)) return part;
    return part.is(Role::total) ? std::optional(laws[part.index()].total) : std::nullopt;
  });
}

std::vector<Expr> with_totals_named(std::vector<Expr> rates, const std::vector<Law>& laws) {
  const auto name_total = [&](const Expr& part) {
    const auto law = part.is(Kind::sum) ? std::ranges::find(laws, part, &Law::combination) : laws.end();
    return law == laws.end() ? std::nullopt : std::optional(law->symbol);
  };
  for (Expr& rate : rates) rate = laws.empty() ? rate : replace(rate, name_total);
  return rates;
}

std::vector<Expr> species_in_terms_of(const std::vector<std::size_t>& kept, const Model& model,
                                      const std::vector<bool>& sinks, const std::vector<Law>& laws) {
  std::vector<Expr> species;
  for (const Quantity& each : model.species) species.push_back(each.symbol);
  std::vector<Expr> equations;
  for (const Law& law : laws) equations.push_back(law.combination - law.symbol);
  // Sinks go first, so that none comes to stand in for a species that a rate depends on.
  std::vector<Expr> order = species;
  std::ranges::stable_partition(order, [&](const Expr& symbol) { return sinks[symbol.index()]; });
  for (const Expr& symbol : order) {
    const auto equation = std::ranges::find_if(equations, [&](const Expr& each) { return contains(each, symbol); });
    if (equation == equations.end() || std::ranges::count(kept, symbol.index()) > 0) continue;
    const Expr value = expand(-substitute(*equation, symbol, 0) / derivative(*equation, symbol));
    equations.erase(equation);
    for (Expr& other : equations) other = expand(substitute(other, symbol, value));
    for (Expr& other : species) other = expand(substitute(other, symbol, value));
  }
  return species;
}

std::optional<std::string> passed_limit(std::span<const Expr> rates, const std::vector<bool>& sinks,
                                        double most_species, const Effort& effort) {
  if (static_cast<double>(std::ranges::count(sinks, false)) > most_species)
    return fmt::format("{:.0f} species", std::floor(most_species));
  if (static_cast<double>(sinks.size()) > 4 * most_species)
    return fmt::format("{:.0f} species, with those that only accumulate", std::floor(4 * most_species));
  double parts = 0;
  for (const Expr& rate : rates) parts += static_cast<double>(rate.size());
  if (parts > effort.most_parts()) return fmt::format("{:.0f} parts in the equations", std::floor(effort.most_parts()));
  return std::nullopt;
}

std::vector<Law> find_laws(const Model& model, std::span<const Expr> rates, const std::vector<bool>& sinks,
                           const Effort& effort) {
  std::vector<Law> laws;
  auto basis = law_basis(rates, sinks, effort);
  if (basis.empty()) return laws;
  const std::vector<Expr> starts = starts_in_parameters(model);
  const std::vector<std::string> names = model.names();
  std::string stem = "total";
  while (std::ranges::any_of(names, [&](const std::string& name) { return name.starts_with(stem); }))
    stem.insert(0, "_");
  std::vector<std::size_t> memberships(model.species.size());
  for (const auto& coefficients : basis) {
    for (const auto& [species, coefficient] : coefficients) ++memberships[species];
  }
  // Of several, each is called after the first species that is in no other.
  const auto name_of_total = [&](const SparseVector<Expr>& coefficients) {
    const auto own =
        std::ranges::find_if(coefficients, [&](const auto& entry) { return memberships[entry.first] == 1; });
    if (basis.size() == 1) return stem;
    constexpr std::size_t most_named = 40;
    std::string name =
        own == coefficients.end() || basis.size() > most_named ? "" : model.species[own->first].name() + "_total";
    const bool is_usable = !name.empty() && name[0] != '`' && std::ranges::count(names, name) == 0;
    return is_usable ? name : fmt::format("{}{}", stem, laws.size() + 1);
  };
  for (auto& coefficients : basis) {
    std::vector<Expr> terms;
    for (const auto& [species, coefficient] : coefficients)
      terms.push_back(coefficient * model.species[species].symbol);
    const Expr combination = sum(std::move(terms));
    const Expr total = substitute(combination, Role::species, starts);
    const Expr own = Expr::symbol(Role::total, laws.size(), name_of_total(coefficients));
    const bool has_sink = touches_sink(coefficients, sinks);
    laws.push_back({std::move(coefficients), combination, total, total.is(Role::parameter) ? total : own, has_sink});
  }
  return laws;
}

}  // namespace rxn
