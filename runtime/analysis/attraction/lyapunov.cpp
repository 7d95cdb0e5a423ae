#include "runtime/analysis/attraction/lyapunov.hpp"

#include <bit>

#include "lang/symbolic/transform.hpp"
#include "runtime/analysis/algebra/exact_solver.hpp"
#include "runtime/analysis/algebra/simplex.hpp"
#include "runtime/analysis/simplify/book_form.hpp"

namespace rxn {
namespace {

/// What the search may use. Each is tried only if those before it fail.
enum class Repertoire : std::uint8_t { squares, means, quadratics };

/// The species that the function is to be about, with their rates in terms of each other.
struct Core {
  std::vector<std::size_t> species, followers{};
  /// By species: the rates, and what the laws make of each amount.
  std::vector<Expr> rates{}, amounts{};
};

/// A species that no other depends on, and that decays in proportion to itself, settles once the others have.
Core core_of(const Attractor& subject, const std::vector<std::size_t>& kept) {
  const Dynamics& dynamics = subject.dynamics;
  Core core{.species = kept, .amounts = subject.species_by(kept)};
  for (const Expr& rate : dynamics.rates) core.rates.push_back(substitute(rate, Role::species, core.amounts));
  const std::vector<Expr> state(subject.point.exact->begin(), subject.point.exact->end());
  const auto only_follows = [&](std::size_t i) {
    const Expr& symbol = dynamics.model.species[i].symbol;
    const Expr slope = derivative(core.rates[i], symbol), there = substitute(slope, Role::species, state);
    return !contains(slope, symbol) && there.is(Kind::number) && there.value().sign() < 0 &&
           std::ranges::none_of(core.species, [&](std::size_t j) { return j != i && contains(core.rates[j], symbol); });
  };
  while (core.species.size() > 1) {
    const auto follower = std::ranges::find_if(core.species, only_follows);
    if (follower == core.species.end()) break;
    core.followers.insert(core.followers.begin(), *follower);
    core.species.erase(follower);
  }
  return core;
}

class LyapunovSearch {
 public:
  LyapunovSearch(const Attractor& subject, Core core, const std::shared_ptr<Budget>& budget)
      : subject_(subject), core_(std::move(core)), level_(*subject.point.exact) {
    std::vector<Expr> atoms;
    for (const Quantity& species : subject.dynamics.model.species) {
      atoms.push_back(species.symbol);
      signs_.push_back(subject.is_positive[species.symbol.index()] ? Sign::non_negative : Sign::unknown);
    }
    atoms.push_back(Expr::symbol(Role::local, 0, "spare"));
    signs_.push_back(Sign::unknown);
    level_.emplace_back(1);
    ring_ = std::make_shared<const Ring>(atoms, budget);
    for (const auto* list : {&core_.species, &core_.followers}) {
      for (const std::size_t i : *list) {
        if (atoms_of({&core_.rates[i], 1}, atoms).size() > atoms.size()) throw std::domain_error("not rational");
        const Fraction& rate = rates_.emplace(i, to_fraction(ring_, core_.rates[i])).first->second;
        if (evident_sign(rate.denominator(), signs_) != Sign::positive) throw std::domain_error("it may have a pole");
      }
    }
  }

  std::optional<GlobalProof> with(Repertoire repertoire) {
    if (repertoire == Repertoire::means &&
        !std::ranges::all_of(core_.species, [&](std::size_t i) { return is_positive(i); }))
      return std::nullopt;
    candidates_.clear();
    falls_.clear();
    add_candidates(repertoire == Repertoire::quadratics);
    const Polynomial denominator = clear_denominators();
    add_monomials();
    for (const Polynomial& form : linear_forms(repertoire == Repertoire::quadratics)) add_squares(form, denominator);
    if (repertoire == Repertoire::means) add_means();
    const auto weights = non_negative_solution(equations(), *ring_->budget());
    return weights ? proof_from(*weights, denominator) : std::nullopt;
  }

 private:
  struct Candidate {
    Expr function;
    Fraction change;
    /// The species that cannot grow without bound while it falls, and the one that it keeps from zero.
    std::vector<std::size_t> bounds;
    std::optional<std::size_t> keeps_positive{};
  };
  /// Something that is never negative; or a part of a mean, less the term that the mean is set against.
  struct Fall {
    Polynomial value, zero_where;
    std::optional<Exponents> against{};
    Exponents source{};
  };

  [[nodiscard]] bool is_positive(std::size_t i) const { return signs_[i] != Sign::unknown; }
  [[nodiscard]] Polynomial variable(std::size_t i) const { return Polynomial::variable(ring_, i); }
  [[nodiscard]] Polynomial gap(std::size_t i) const { return variable(i) - Polynomial(ring_, level_[i]); }
  [[nodiscard]] Rational at_point(const Polynomial& polynomial) const {
    return evaluate_polynomial(polynomial, level_, [](const Rational& value) { return value; });
  }
  [[nodiscard]] Polynomial gap_of_sum() const {
    Polynomial total(ring_, 0);
    for (const std::size_t i : core_.species) total = total + gap(i);
    return total;
  }
  [[nodiscard]] bool is_never_negative(const Exponents& exponents) const {
    for (std::size_t i = 0; i < exponents.size(); ++i) {
      if (exponents[i] < 0 || (exponents[i] % 2 == 1 && !is_positive(i))) return false;
    }
    return true;
  }

  void add_candidates(bool with_quadratics) {
    const auto add_power = [&](const Polynomial& form, long degree, std::vector<std::size_t> bounds) {
      Fraction change = Polynomial(ring_, 0);
      for (const std::size_t i : core_.species) change = change + rates_.at(i) * form.derivative(i);
      candidates_.push_back(
          {power(to_expr(form), Rational(degree)), change * (form.pow(degree - 1) * degree), std::move(bounds)});
    };
    for (const std::size_t i : core_.species) {
      const Expr& x = ring_->atoms()[i];
      if (is_positive(i) && level_[i].is_zero()) add_power(variable(i), 1, {i});
      if (is_positive(i) && !level_[i].is_zero())
        candidates_.push_back(
            {x - level_[i] * call(Function::log, {x}), rates_.at(i) * Fraction(gap(i), variable(i)), {i}, i});
      if (!is_positive(i) || with_quadratics) add_power(gap(i), 2, {i});
      if (!is_positive(i) && with_quadratics) add_power(gap(i), 4, {i});
    }
    if (with_quadratics && core_.species.size() > 1 &&
        std::ranges::all_of(core_.species, [&](std::size_t i) { return is_positive(i); }))
      add_power(gap_of_sum(), 2, core_.species);
  }

  /// Multiplies the candidates' changes by what it gives, which is positive.
  Polynomial clear_denominators() {
    Polynomial common(ring_, 1);
    for (const Candidate& each : candidates_)
      common = common * Fraction(each.change.denominator(), common).numerator().primitive();
    rising_.clear();
    falling_.clear();
    for (Candidate& each : candidates_) {
      each.change = each.change * common;
      const Polynomial& change = each.change.numerator();
      for (std::size_t k = 0; k < change.size(); ++k)
        (change.coefficient(k).sign() > 0 ? rising_ : falling_).insert(change.exponents(k));
    }
    return common;
  }

  void add_monomials() {
    for (const Exponents& exponents : falling_) {
      const Polynomial monomial = Polynomial::monomial(ring_, exponents);
      if (is_never_negative(exponents) && at_point(monomial).is_zero()) falls_.push_back({monomial, monomial});
    }
  }

  /// Each is zero at the equilibrium: the gaps, their sums and differences, and the rates per head to first order.
  [[nodiscard]] std::vector<Polynomial> linear_forms(bool with_sum) const {
    std::vector<Polynomial> gaps;
    for (const std::size_t i : core_.species) gaps.push_back(gap(i));
    if (with_sum && gaps.size() > 2) gaps.push_back(gap_of_sum());
    std::vector<Polynomial> forms = gaps;
    const auto add = [&](const Polynomial& form) {
      if (!form.is_zero() && std::ranges::count(forms, form.primitive(), &Polynomial::primitive) == 0)
        forms.push_back(form * (1 / form.coefficient(0)));
    };
    for (const std::size_t i : core_.species) {
      const bool is_per_head = is_positive(i) && rates_.at(i).numerator().coefficient_of(i, 0).is_zero();
      const Fraction rate = is_per_head ? rates_.at(i) / variable(i) : rates_.at(i);
      const auto part = [&](std::size_t j) {
        const Fraction slope = rate.derivative(j);
        return gap(j) * (at_point(slope.numerator()) / at_point(slope.denominator()));
      };
      Polynomial row(ring_, 0);
      for (const std::size_t j : core_.species) {
        row = row + part(j);
        add(part(i) + part(j));
      }
      add(row);
    }
    for (std::size_t k = 0; k < gaps.size(); ++k) {
      for (std::size_t l = 0; l < k; ++l) {
        add(gaps[l] - gaps[k]);
        add(gaps[l] + gaps[k]);
      }
    }
    return forms;
  }

  /// The square times the denominator, and times each monomial that brings in no new term.
  void add_squares(const Polynomial& form, const Polynomial& denominator) {
    const Polynomial square = form * form;
    falls_.push_back({square * denominator, form * denominator});
    for (Exponents shift : falling_) {
      std::ranges::transform(shift, square.exponents(0), shift.begin(), std::minus());
      if (!is_never_negative(shift) || Polynomial::monomial(ring_, shift) == denominator) continue;
      const Polynomial multiple = square * Polynomial::monomial(ring_, shift);
      bool fits = true;
      for (std::size_t k = 0; k < multiple.size() && fits; ++k)
        fits = rising_.contains(multiple.exponents(k)) || falling_.contains(multiple.exponents(k));
      if (fits) falls_.push_back({multiple, form * Polynomial::monomial(ring_, shift)});
    }
  }

  /// Monomials are scaled to be 1 at the equilibrium. Then a weighted mean of some is no less than the one whose
  /// exponents are their mean.
  void add_means() {
    const auto scaled = [&](const std::set<Exponents>& all) {
      std::vector<std::pair<Exponents, Polynomial>> terms;
      for (const Exponents& exponents : all) {
        const Polynomial monomial = Polynomial::monomial(ring_, exponents);
        if (const Rational value = at_point(monomial); !value.is_zero())
          terms.emplace_back(exponents, monomial * (1 / value));
      }
      return terms;
    };
    const auto sources = scaled(falling_);
    for (const auto& [against, lesser] : scaled(rising_)) {
      for (const auto& [source, greater] : sources) {
        if (source != against) falls_.push_back({greater - lesser, greater - lesser, against, source});
      }
    }
  }

  /// The unknowns are the weights of the candidates, those of the falls, and a surplus for each species.
  [[nodiscard]] std::vector<LinearEquation> equations() const {
    std::map<Exponents, LinearEquation> by_monomial;
    std::map<std::pair<Exponents, std::size_t>, LinearEquation> by_mean;
    std::map<std::size_t, LinearEquation> by_species;
    std::size_t unknown = 0;
    const auto add_terms = [&](const Polynomial& polynomial) {
      for (std::size_t k = 0; k < polynomial.size(); ++k)
        by_monomial[polynomial.exponents(k)].coefficients[unknown] = polynomial.coefficient(k);
      ++unknown;
    };
    for (const Candidate& each : candidates_) {
      for (const std::size_t i : each.bounds) by_species[i].coefficients[unknown] = 1;
      add_terms(each.change.numerator());
    }
    for (const Fall& each : falls_) {
      for (std::size_t i = 0; i < each.source.size(); ++i) {
        if (const long excess = each.source[i] - each.against.value()[i])
          by_mean[{*each.against, i}].coefficients[unknown] = excess;
      }
      add_terms(each.value);
    }
    std::vector<LinearEquation> all;
    for (auto& [species, equation] : by_species) {
      equation.coefficients[unknown++] = -1;
      equation.total = 1;
      all.push_back(std::move(equation));
    }
    for (auto& [monomial, equation] : by_monomial) all.push_back(std::move(equation));
    for (auto& [mean, equation] : by_mean) all.push_back(std::move(equation));
    return all;
  }

  [[nodiscard]] std::optional<GlobalProof> proof_from(const SparseVector<Rational>& weights,
                                                      const Polynomial& denominator) const {
    GlobalProof proof{.argument = GlobalProof::Argument::lyapunov, .function = Expr(0), .followers = core_.followers};
    Polynomial balance(ring_, 0);
    std::vector<Polynomial> standstill, nonzero;
    std::map<Exponents, Polynomial> means;
    for (const auto& [unknown, weight] : weights) {
      if (unknown < candidates_.size()) {
        const Candidate& each = candidates_[unknown];
        proof.function = *proof.function + weight * each.function;
        balance = balance + each.change.numerator() * weight;
        if (each.keeps_positive) nonzero.push_back(variable(*each.keeps_positive));
      } else if (unknown - candidates_.size() < falls_.size()) {
        const Fall& each = falls_[unknown - candidates_.size()];
        balance = balance + each.value * weight;
        standstill.push_back(each.zero_where);
        if (!each.against) proof.falls.push_back(-written({each.value * weight, denominator}));
        if (!each.against) continue;
        Polynomial& mean = means.try_emplace(*each.against, ring_, 0).first->second;
        mean = mean + each.value * weight;
      }
    }
    for (const auto& [against, mean] : means) proof.falls.push_back(-written_termwise(mean, denominator));
    const auto derivatives = balance.is_zero() ? derivatives_to_single_point(standstill, nonzero) : std::nullopt;
    if (!derivatives) return std::nullopt;
    proof.needs_invariance = *derivatives > 0;
    return proof;
  }

  /// With each square as (x − x*)².
  static Expr written(const Fraction& value) {
    const auto [constant, factors] = value.numerator().factor();
    Expr result = constant / to_expr(value.denominator());
    for (const auto& [factor, times] : factors)
      result = result * power(factor.coefficient(0), Rational(times)) *
               power(to_expr(factor * (1 / factor.coefficient(0))), Rational(times));
    return result;
  }
  static Expr written_termwise(const Polynomial& mean, const Polynomial& denominator) {
    return denominator.size() == 1 ? distributed(1 / to_expr(denominator), to_expr(mean))
                                   : to_expr(mean) / to_expr(denominator);
  }

  /// A run that stays where V stands still keeps these at zero, and so their rates of change too. Gives how often they
  /// must be differentiated to leave the equilibrium alone.
  [[nodiscard]] std::optional<std::size_t> derivatives_to_single_point(std::vector<Polynomial> zeros,
                                                                       const std::vector<Polynomial>& nonzero) const {
    std::vector<std::size_t> unknowns = core_.species;
    std::vector<Polynomial> laws;
    for (const std::size_t i : subject_.dynamics.coordinates.active) {
      const auto is_in_core = [&](const Expr& x) { return std::ranges::count(core_.species, x.index()) > 0; };
      if (is_in_core(ring_->atoms()[i]) || !std::ranges::all_of(symbols(core_.amounts[i], Role::species), is_in_core))
        continue;
      unknowns.push_back(i);
      laws.push_back(variable(i) - to_fraction(ring_, core_.amounts[i]).numerator());
    }
    Branch branch(ring_, signs_, unknowns);
    for (const Polynomial& each : nonzero) branch.require_nonzero(each);
    for (const Polynomial& each : laws) branch.require_zero(each);
    for (std::size_t times = 0; times <= core_.species.size() && !zeros.empty(); ++times) {
      for (const Polynomial& each : zeros) branch.require_zero(each);
      const ExactSolutions solutions = solve_exactly(branch, ring_->size() - 1);
      if (solutions.complete && solutions.families.empty() && solutions.points.size() == 1) return times;
      for (Polynomial& each : zeros) {
        Fraction change = Polynomial(ring_, 0);
        for (const std::size_t i : core_.species) change = change + rates_.at(i) * each.derivative(i);
        each = change.numerator();
      }
    }
    return std::nullopt;
  }

  const Attractor& subject_;
  Core core_;
  /// The equilibrium, for each variable of the ring.
  std::vector<Rational> level_;
  std::vector<Sign> signs_;
  RingPointer ring_;
  std::map<std::size_t, Fraction> rates_;
  std::vector<Candidate> candidates_;
  /// The monomials that have a positive coefficient in some candidate's change, and those with a negative one.
  std::set<Exponents> rising_, falling_;
  std::vector<Fall> falls_;
};

/// Sets of species that the laws can express the others by. Those with the most absent species come first.
std::vector<std::vector<std::size_t>> choices_of_coordinates(const Attractor& subject) {
  const Coordinates& coordinates = subject.dynamics.coordinates;
  constexpr std::size_t most_species = 10, most_choices = 4;
  if (subject.dynamics.constraints.empty() || coordinates.active.size() > most_species)
    return {coordinates.independent};
  std::vector<std::vector<std::size_t>> subsets;
  for (unsigned members = 0; members < 1U << coordinates.active.size(); ++members) {
    if (static_cast<std::size_t>(std::popcount(members)) != coordinates.independent.size()) continue;
    auto& kept = subsets.emplace_back();
    for (std::size_t k = 0; k < coordinates.active.size(); ++k) {
      if ((members >> k & 1U) != 0) kept.push_back(coordinates.active[k]);
    }
  }
  std::ranges::stable_sort(subsets, std::greater(), [&](const auto& kept) {
    return std::ranges::count_if(kept, [&](std::size_t i) { return subject.point.state[i] == 0.0; });
  });
  std::vector<std::vector<std::size_t>> choices;
  for (auto kept = subsets.begin(); kept != subsets.end() && choices.size() < most_choices; ++kept) {
    const std::vector<Expr> species = subject.species_by(*kept);
    const auto is_free = [&](std::size_t i) { return species[i] == subject.dynamics.model.species[i].symbol; };
    if (std::ranges::count_if(coordinates.active, is_free) == std::ssize(*kept)) choices.push_back(*kept);
  }
  return choices;
}

}  // namespace

std::optional<GlobalProof> find_lyapunov_function(const Attractor& subject, const Effort& effort) {
  if (!subject.point.exact) return std::nullopt;
  const std::shared_ptr<Budget> budget = effort.extra_budget();
  std::vector<LyapunovSearch> searches;
  for (const auto& kept : choices_of_coordinates(subject))
    succeeds([&] { searches.emplace_back(subject, core_of(subject, kept), budget); });
  std::optional<GlobalProof> proof;
  for (const Repertoire repertoire : {Repertoire::squares, Repertoire::means, Repertoire::quadratics}) {
    for (LyapunovSearch& search : searches) {
      constexpr double share = 0.5;
      if (!proof) within_share(*budget, share, [&] { proof = search.with(repertoire); });
    }
  }
  return proof;
}

}  // namespace rxn
