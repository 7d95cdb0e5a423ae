#include "runtime/analysis/formulas/invasion.hpp"

#include <cmath>

#include "lang/model/boundary.hpp"
#include "lang/symbolic/transform.hpp"
#include "runtime/analysis/algebra/dense.hpp"

namespace rxn {
namespace {

/// By its initial, or by a word in its name or label.
bool is_called(const Quantity& species, char initial, std::initializer_list<std::string_view> stems) {
  std::string words = species.name() + " " + species.label;
  for (char& letter : words) letter = letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
  const bool is_initial =
      species.label.empty() && words[0] == initial && species.name().substr(0, species.name().find('_')).size() <= 2;
  return is_initial || std::ranges::any_of(stems, [&](auto stem) { return words.find(stem) != std::string::npos; });
}

/// A total less some amounts, as in N − I or 1 − p. It counts the free hosts or patches, and is no gain less a loss.
bool is_a_count(const Expr& bracket) {
  return std::ranges::all_of(bracket.terms(), [](const Expr& term) {
    return !term.has(Role::species) || term.without_coefficient().is(Role::species);
  });
}

void add_opened_terms(const Expr& expr, std::vector<Expr>& terms) {
  for (const Expr& term : expr.terms()) {
    const auto factors = term.factors();
    const auto bracket =
        std::ranges::find_if(factors, [](const Expr& factor) { return factor.is(Kind::sum) && !is_a_count(factor); });
    if (bracket == factors.end()) {
      terms.push_back(term);
    } else {
      add_opened_terms(distributed(term / *bracket, *bracket), terms);
    }
  }
}

class NextGeneration {
 public:
  NextGeneration(const Simplifier& simplify, const System& system, const std::vector<Expr>& state,
                 std::span<const double> numbers)
      : simplify_(simplify), model_(simplify.assumptions.model), system_(system), state_(state), numbers_(numbers) {}

  /// The absent species that stay absent, in groups whose members can all give rise to each other.
  [[nodiscard]] std::vector<std::vector<std::size_t>> groups(const std::vector<bool>& sinks) const {
    std::vector<std::size_t> absent;
    for (std::size_t i = 0; i < sinks.size(); ++i) {
      if (!sinks[i] && state_[i].is_zero()) absent.push_back(i);
    }
    for (std::size_t dropped = 1; dropped > 0;) {
      ExprMap<Expr> zeros;
      for (const std::size_t i : absent) zeros.emplace(model_.species[i].symbol, 0);
      dropped = std::erase_if(absent, [&](std::size_t i) { return !substitute(system_.rates[i], zeros).is_zero(); });
    }
    Matrix<Expr> slopes;
    for (const std::size_t i : absent) {
      auto& row = slopes.emplace_back();
      for (const std::size_t j : absent) row.push_back(slope(system_.rates[i], j));
    }
    std::vector<std::vector<std::size_t>> found = strong_components(slopes);
    for (auto& group : found) {
      for (std::size_t& member : group) member = absent[member];
    }
    return found;
  }

  [[nodiscard]] std::optional<Invasion> of(const std::vector<std::size_t>& group) const {
    for (const bool opens_all : {false, true}) {
      const std::vector<Flow> flows = flows_in(group, opens_all);
      if (std::ranges::any_of(flows, [](const Flow& flow) { return flow.sign == 0; })) continue;
      for (const bool needs_host : {true, false}) {
        Invasion invasion = split(group, flows, needs_host);
        if (!is_sound(invasion)) continue;
        add_number(invasion);
        return invasion;
      }
    }
    return std::nullopt;
  }

 private:
  /// One term of one member's rate, for each member of another that is there.
  struct Flow {
    std::size_t to, from;
    Expr term, rate;
    int sign;
    const Reaction* reaction;
  };

  [[nodiscard]] Expr slope(const Expr& term, std::size_t species) const {
    return simplify_(substitute(derivative(term, model_.species[species].symbol), Role::species, state_));
  }

  [[nodiscard]] double present(const Expr& expr) const {
    std::vector<Expr> state;
    for (const double value : numbers_) state.push_back(Expr::from_double(value));
    return simplify_.assumptions.present(state.empty() ? expr : substitute(expr, Role::species, state));
  }

  [[nodiscard]] int sign_of(const Expr& expr) const {
    if (const int sign = as_number(simplify_.assumptions.sign_of(expr))) return sign;
    return static_cast<int>(present(expr) > 0) - static_cast<int>(present(expr) < 0);
  }

  [[nodiscard]] std::vector<Flow> flows_in(const std::vector<std::size_t>& group, bool opens_all) const {
    std::vector<Flow> flows;
    for (std::size_t to = 0; to < group.size(); ++to) {
      for (const Term& share : system_.terms[group[to]]) {
        std::vector<Expr> terms;
        add_opened_terms(opens_all ? expand(share.value) : share.value, terms);
        for (const Expr& term : terms) {
          for (std::size_t from = 0; from < group.size(); ++from) {
            const Expr rate = slope(term, group[from]);
            if (!rate.is_zero())
              flows.push_back({to, from, term, rate, sign_of(rate), &model_.reactions[share.reaction]});
          }
        }
      }
    }
    return flows;
  }

  [[nodiscard]] std::vector<Expr> hosts_of(const Flow& flow) const {
    std::vector<Expr> hosts = symbols(flow.term, Role::species);
    std::erase_if(hosts, [&](const Expr& species) { return state_[species.index()].is_zero(); });
    for (const Expr& parameter : symbols(flow.term, Role::parameter)) {
      if (model_.quantity(parameter).is_amount) hosts.push_back(parameter);
    }
    return hosts;
  }

  /// Whether what one member gains here is what the other loses, as when the exposed become infectious.
  static bool is_a_move(const Flow& gain, const std::vector<Flow>& flows) {
    const auto is_part_of_gain = [&](const Expr& loss) {
      return std::ranges::all_of(
                 loss.factors(),
                 [&](const Expr& factor) { return std::ranges::count(gain.rate.factors(), factor) > 0; }) &&
             (!loss.is(Kind::number) || gain.rate == -loss);
    };
    return std::ranges::any_of(flows, [&](const Flow& loss) {
      if (loss.sign > 0 || loss.to != gain.from || loss.from != gain.from) return false;
      if (gain.reaction->law != Reaction::Law::equation) return loss.reaction == gain.reaction;
      const Expr expanded = expand(loss.rate);
      return std::ranges::any_of(expanded.terms(), is_part_of_gain);
    });
  }

  [[nodiscard]] bool is_susceptible(const Expr& host) const {
    return is_called(model_.quantity(host), 's', {"suscept"});
  }

  /// Otherwise 1 − 1/R₀ is not the share that must be immune: the incidence saturates, or the recovered catch it again.
  [[nodiscard]] bool is_in_proportion_to_susceptibles(const std::vector<std::size_t>& group) const {
    const auto without_population = [](const Expr& part) {
      const auto is_a_class = [](const Expr& term) { return term.is(Role::species); };
      const bool is_divisor = part.is(Kind::power) && part[1] == Expr(-1) && part[0].is(Kind::sum);
      return is_divisor && std::ranges::all_of(part[0].terms(), is_a_class) ? std::optional<Expr>(1) : std::nullopt;
    };
    return std::ranges::all_of(group, [&](std::size_t i) {
      const Expr rate = replace(system_.rates[i], without_population);
      return std::ranges::all_of(symbols(rate, Role::species), [&](const Expr& x) {
        return std::ranges::count(group, x.index()) > 0 || (is_susceptible(x) && !contains(derivative(rate, x), x));
      });
    });
  }

  /// A new case takes a host, so that an infected cell's making of virus is no birth. Without hosts, every gain is a
  /// birth unless it is a move.
  [[nodiscard]] Invasion split(const std::vector<std::size_t>& group, const std::vector<Flow>& flows,
                               bool needs_host) const {
    const Matrix<Expr> zeros(group.size(), std::vector<Expr>(group.size()));
    Invasion invasion{group, zeros, zeros};
    invasion.is_infection = std::ranges::any_of(
        group, [&](std::size_t i) { return is_called(model_.species[i], 'i', {"infect", "sick"}); });
    for (const Flow& flow : flows) {
      const std::vector<Expr> hosts = hosts_of(flow);
      const bool is_birth =
          flow.sign > 0 && (flow.to == flow.from || (needs_host ? !hosts.empty() : !is_a_move(flow, flows)));
      Expr& entry = (is_birth ? invasion.births : invasion.transitions)[flow.to][flow.from];
      entry = is_birth ? entry + flow.rate : entry - flow.rate;
      if (is_birth && std::ranges::any_of(hosts, [&](const Expr& host) { return is_susceptible(host); }))
        invasion.has_susceptibles = invasion.is_infection && is_in_proportion_to_susceptibles(group);
    }
    // Births that need no host, as from mother to child, are not stopped by immunity.
    for (const Flow& flow : flows) {
      if (flow.sign > 0 && flow.to == flow.from && hosts_of(flow).empty()) invasion.has_susceptibles = false;
    }
    invasion.births = map_entries(invasion.births, simplify_);
    invasion.transitions = map_entries(invasion.transitions, simplify_);
    return invasion;
  }

  [[nodiscard]] RingPointer ring_of(const Invasion& invasion, std::vector<Expr> first = {}) const {
    std::vector<Expr> entries;
    for (const auto* matrix : {&invasion.births, &invasion.transitions}) {
      for (const auto& row : *matrix) entries.insert(entries.end(), row.begin(), row.end());
    }
    return simplify_.ring_for(entries, std::move(first));
  }

  /// There must be births, and without them the group must die out: V is then an M-matrix, whose pivots are positive.
  [[nodiscard]] bool is_sound(const Invasion& invasion) const {
    const std::size_t size = invasion.species.size();
    bool has_births = false;
    for (std::size_t i = 0; i < size; ++i) {
      for (std::size_t j = 0; j < size; ++j) {
        has_births = has_births || !invasion.births[i][j].is_zero();
        if (i != j && !invasion.transitions[i][j].is_zero() && sign_of(invasion.transitions[i][j]) >= 0) return false;
      }
    }
    if (!has_births) return false;
    const RingPointer ring = ring_of(invasion);
    const auto found =
        leading_pivots(map_entries(invasion.transitions, [&](const Expr& e) { return to_fraction(ring, e); }));
    return found.size() == size && std::ranges::all_of(found, [&](const Fraction& pivot) {
             const Expr written = simplify_.write(pivot);
             return sign_of(written) > 0 && !(present(written) <= 0);
           });
  }

  [[nodiscard]] std::optional<double> spectral_radius(const Invasion& invasion) const {
    const auto in_numbers = [&](const Expr& entry) { return present(entry); };
    const Matrix<double> births = map_entries(invasion.births, in_numbers);
    const auto lifetimes = dense::inverse(map_entries(invasion.transitions, in_numbers));
    if (!lifetimes) return std::nullopt;
    Matrix<double> offspring(births.size(), std::vector<double>(births.size()));
    for (std::size_t i = 0; i < births.size(); ++i) {
      for (std::size_t j = 0; j < births.size(); ++j) {
        for (std::size_t k = 0; k < births.size(); ++k) offspring[i][j] += births[i][k] * (*lifetimes)[k][j];
      }
    }
    std::optional<double> radius;
    for (const std::complex<double> each : dense::eigenvalues(offspring))
      radius = std::max(radius.value_or(0), std::abs(each));
    return radius;
  }

  /// The largest root of det(x·V − F).
  [[nodiscard]] std::optional<Expr> formula_of(Invasion& invasion) const {
    const RingPointer ring = ring_of(invasion, {Expr::symbol(Role::local, 0, "x")});
    const Polynomial x = Polynomial::variable(ring, 0);
    Matrix<Fraction> pencil =
        map_entries(invasion.transitions, [&](const Expr& e) { return to_fraction(ring, e) * x; });
    for (std::size_t i = 0; i < pencil.size(); ++i) {
      for (std::size_t j = 0; j < pencil.size(); ++j)
        pencil[i][j] = pencil[i][j] - to_fraction(ring, invasion.births[i][j]);
    }
    Polynomial equation = determinant(std::move(pencil)).numerator();
    while (const auto lower = equation.divided_by(x)) equation = *lower;
    const long degree = equation.degree(0);
    const auto ratio = [&](long power) {
      return Fraction(-equation.coefficient_of(0, power), equation.coefficient_of(0, degree));
    };
    if (degree == 0) return std::nullopt;
    if (equation == equation.coefficient_of(0, degree) * x.pow(degree) + equation.coefficient_of(0, 0)) {
      invasion.generations = degree;
      return power(simplify_.write(ratio(0)), Rational(1, degree));
    }
    invasion.generations = 0;
    if (degree > 2) return std::nullopt;
    const Fraction half = ratio(1) * Polynomial(ring, {1, 2});
    return simplify_.write(half) + sqrt(simplify_.write(half * half + ratio(0)));
  }

  void add_number(Invasion& invasion) const {
    if (simplify_.assumptions.values != nullptr) invasion.value = spectral_radius(invasion);
    succeeds([&] { invasion.number = formula_of(invasion); });
    if (!invasion.number || !invasion.value) return;
    constexpr double rounding = 1e-7;
    const double by_formula = present(*invasion.number);
    if (std::abs(by_formula - *invasion.value) <= rounding * *invasion.value) {
      invasion.value = by_formula;
    } else {
      invasion.number.reset();
    }
  }

  const Simplifier& simplify_;
  const Model& model_;
  const System& system_;
  const std::vector<Expr>& state_;
  std::span<const double> numbers_;
};

/// Lorenz's x and y feed each other as the stages of a population do, but are none.
bool stays_positive(const Assumptions& assumptions, const std::vector<std::size_t>& group) {
  const Model& model = assumptions.model;
  if (assumptions.values == nullptr || model.species[group[0]].is_amount) return true;
  const std::vector<double>& parameters = assumptions.values->parameters;
  return non_negative_species(model, std::vector<Interval>(parameters.begin(), parameters.end()),
                              std::vector(model.species.size(), true))[group[0]];
}

}  // namespace

std::optional<double> Invasion::herd_immunity() const {
  if (!has_susceptibles || !(value > 1.0) || generations == 0) return std::nullopt;
  return 1 - std::pow(*value, -static_cast<double>(generations));
}

std::vector<Invasion> find_invasions(const Simplifier& simplify, const System& system, const std::vector<bool>& sinks,
                                     const std::vector<Expr>& state, std::span<const double> numbers) {
  const NextGeneration next(simplify, system, state, numbers);
  const auto is_population = [&](std::size_t i) {
    const Values* values = simplify.assumptions.values;
    return values == nullptr || values->start[i] >= 0;
  };
  std::vector<Invasion> invasions;
  succeeds([&] {
    for (const std::vector<std::size_t>& group : next.groups(sinks)) {
      auto invasion = std::ranges::all_of(group, is_population) ? next.of(group) : std::nullopt;
      if (!invasion || (!invasion->is_infection && group.size() > 1 && !stays_positive(simplify.assumptions, group)))
        continue;
      if (invasion->number || invasion->value) invasions.push_back(std::move(*invasion));
    }
  });
  return invasions;
}

}  // namespace rxn
