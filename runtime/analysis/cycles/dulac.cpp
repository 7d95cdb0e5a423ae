#include "runtime/analysis/cycles/dulac.hpp"

#include "lang/symbolic/transform.hpp"
#include "runtime/analysis/algebra/fraction.hpp"
#include "runtime/analysis/algebra/signs.hpp"

namespace rxn {
namespace {

bool is_amount(const ReducedModel& model, std::size_t i) {
  return model.model->species[model.independent[i]].is_amount;
}

/// Amounts are positive here, so their products and sums are, although intervals cannot keep them from zero.
bool is_positive_over(const Expr& expr, std::span<const Interval> box) {
  const auto is_positive = [&](const Expr& part) { return is_positive_over(part, box); };
  const auto range = [&](const Expr& part) { return enclose(part, {.species = box}); };
  if (range(expr).low > 0 || expr.is(Function::exp)) return true;
  if (expr.is(Kind::power)) return is_positive(expr[0]);
  if (expr.is(Kind::product)) return expr.value().sign() > 0 && std::ranges::all_of(expr.factors(), is_positive);
  return expr.is(Kind::sum) && std::ranges::any_of(expr.terms(), is_positive) &&
         std::ranges::all_of(expr.terms(), [&](const Expr& term) { return range(term).low >= 0 || is_positive(term); });
}

/// div(B·f)/B is the divergence plus, for each factor g^a of B, a·(∇g·f)/g. So it is linear in the exponents.
class DulacSearch {
 public:
  DulacSearch(const ReducedModel& model, const Effort& effort) : model_(model), space_(open_state_space(model)) {
    parts_.push_back(derivative(model.rates[0], model.unknowns[0]) + derivative(model.rates[1], model.unknowns[1]));
    for (std::size_t i = 0; i < 2; ++i) {
      if (is_amount(model, i)) add_factor(model.unknowns[i]);
    }
    for (const Expr& rate : model.rates) {
      visit(rate, [&](const Expr& part) {
        constexpr std::size_t most_factors = 3;
        if (part.is(Kind::power) && part[1].integer().value_or(0) < 0 && part[0].is(Kind::sum) &&
            factors_.size() < most_factors && is_positive_over(part[0], space_))
          add_factor(part[0]);
        return true;
      });
    }
    ring_ = std::make_shared<const Ring>(atoms_of(parts_), effort.extra_budget());
    for (const Expr& atom : ring_->atoms()) signs_.push_back(sign_of(atom));
    Polynomial denominator(ring_, 1);
    std::vector<Fraction> fractions;
    for (const Expr& part : parts_) {
      const Polynomial own = fractions.emplace_back(to_fraction(ring_, part)).denominator();
      denominator = denominator * own.divided_by(own.gcd(denominator)).value_or(own);
    }
    denominator_sign_ = sign_by_factors(denominator);
    for (const Fraction& fraction : fractions) numerators_.push_back((fraction * denominator).numerator());
  }

  std::optional<DulacProof> find() {
    // In the order in which a textbook would try them.
    std::vector<std::vector<Rational>> choices{{}};
    for (const Expr& factor : factors_) {
      for (const std::vector<Rational>& choice : std::exchange(choices, {})) {
        for (const int exponent : factor.is(Kind::sum) ? std::vector{0, 1} : std::vector{0, -1, -2, 1})
          choices.emplace_back(choice).emplace_back(exponent);
      }
    }
    std::ranges::stable_sort(choices, {}, [](const std::vector<Rational>& choice) {
      long cost = 0;
      for (const Rational& exponent : choice) cost += exponent.is_zero() ? 0 : (exponent == -1 ? 1 : 3);
      return cost;
    });
    add_vertices(choices);
    for (const std::vector<Rational>& exponents : choices) {
      if (auto proof = proof_with(exponents)) return proof;
    }
    return std::nullopt;
  }

 private:
  void add_factor(const Expr& factor) {
    if (std::ranges::count(factors_, factor) > 0) return;
    factors_.push_back(factor);
    parts_.push_back((derivative(factor, model_.unknowns[0]) * model_.rates[0] +
                      derivative(factor, model_.unknowns[1]) * model_.rates[1]) /
                     factor);
  }

  [[nodiscard]] Sign sign_of(const Expr& atom) const {
    if (is_positive_over(atom, space_)) return Sign::positive;
    const Interval range = enclose(atom, {.species = space_});
    return range.low >= 0 ? Sign::non_negative : (range.high <= 0 ? Sign::non_positive : Sign::unknown);
  }

  /// Zeros on curves do not matter. Zero if it is not known.
  [[nodiscard]] int sign_by_factors(const Polynomial& polynomial) const {
    const auto evident = [&](const Polynomial& part) { return as_number(evident_sign(part, signs_)); };
    if (const int sign = evident(polynomial)) return sign;
    const auto [constant, factors] = polynomial.factor();
    int sign = constant.sign();
    for (const auto& [factor, multiplicity] : factors) sign *= multiplicity % 2 == 0 ? 1 : evident(factor);
    return sign;
  }

  /// With two amounts: the exponents that make two coefficients zero, as Bautin's function for Lotka and Volterra's
  /// equations does.
  void add_vertices(std::vector<std::vector<Rational>>& choices) const {
    constexpr std::size_t most_terms = 8;
    if (!is_amount(model_, 0) || !is_amount(model_, 1)) return;
    std::map<Exponents, std::array<Rational, 3>> terms;
    for (std::size_t k = 0; k < 3; ++k) {
      for (std::size_t term = 0; term < numerators_[k].size(); ++term)
        terms[numerators_[k].exponents(term)][k] = numerators_[k].coefficient(term);
    }
    for (auto first = terms.begin(); first != terms.end() && terms.size() <= most_terms; ++first) {
      for (auto second = std::next(first); second != terms.end(); ++second) {
        const auto& [c, a, b] = first->second;
        const auto& [f, d, e] = second->second;
        const Rational determinant = a * e - b * d;
        if (determinant.is_zero()) continue;
        choices.push_back({(b * f - c * e) / determinant, (c * d - a * f) / determinant});
        choices.back().resize(factors_.size());
      }
    }
  }

  [[nodiscard]] std::optional<DulacProof> proof_with(const std::vector<Rational>& exponents) const {
    Polynomial numerator = numerators_[0];
    for (std::size_t k = 0; k < factors_.size(); ++k) numerator = numerator + numerators_[k + 1] * exponents[k];
    int sign = numerator.is_zero() ? 0 : denominator_sign_ * sign_by_factors(numerator);
    const bool is_plain = std::ranges::all_of(exponents, &Rational::is_zero);
    if (sign == 0 && is_plain) {
      const Interval range = enclose(parts_[0], {.species = space_});
      sign = range.low > 0 ? 1 : (range.high < 0 ? -1 : 0);
    }
    if (sign == 0 && !numerator.is_zero()) return std::nullopt;
    Expr multiplier = 1;
    std::vector<Expr> terms{parts_[0]};
    for (std::size_t k = 0; k < factors_.size(); ++k) {
      multiplier = multiplier * power(factors_[k], exponents[k]);
      terms.push_back(exponents[k] * parts_[k + 1]);
    }
    const Expr divergence = sign == 0 ? 0 : tidy(expand(multiplier * sum(std::move(terms))));
    // Related atoms, such as sin² and cos², can hide a zero.
    const std::array somewhere{Interval(0.7309), Interval(1.3177)};
    if (sign != 0 && enclose(divergence, {.species = somewhere}).contains(0.0)) return std::nullopt;
    return DulacProof{multiplier, divergence, sign,
                      divergence.varies() && (is_amount(model_, 0) || is_amount(model_, 1))};
  }

  const ReducedModel& model_;
  std::vector<Interval> space_;
  std::vector<Expr> factors_, parts_;
  RingPointer ring_;
  std::vector<Sign> signs_;
  /// Of the parts, over one denominator.
  std::vector<Polynomial> numerators_;
  int denominator_sign_ = 0;
};

}  // namespace

std::vector<Interval> open_state_space(const ReducedModel& model) {
  std::vector<Interval> box;
  for (std::size_t i = 0; i < model.size(); ++i)
    box.push_back(is_amount(model, i) ? Interval(std::numeric_limits<double>::min(), Interval::infinity)
                                      : Interval::whole());
  return box;
}

bool is_regular_over(std::span<const Expr> rates, std::span<const Interval> box) {
  bool is_regular = std::ranges::none_of(rates, &Expr::is_piecewise);
  const auto check = [&](const Expr& part) {
    if (!is_regular || !part.varies()) return false;
    if (part.is(Kind::power) && part[1].integer().value_or(-1) < 0) {
      is_regular = is_positive_over(part[0], box) || (part[1].integer() && enclose(part[0], {.species = box}).high < 0);
    } else if (part.is(Function::log) || part.is(Function::log10)) {
      is_regular = is_positive_over(part[0], box);
    } else if (part.is(Kind::call)) {
      using enum Function;
      is_regular = std::ranges::count(std::array{exp, sin, cos, tanh, sinh, cosh, atan, asinh}, part.function()) > 0;
    }
    return true;
  };
  for (const Expr& rate : rates) visit(rate, check);
  return is_regular;
}

std::optional<DulacProof> find_dulac_proof(const ReducedModel& model, const Effort& effort) {
  std::optional<DulacProof> proof;
  if (is_regular_over(model.rates, open_state_space(model)))
    succeeds([&] { proof = DulacSearch(model, effort).find(); });
  return proof;
}

}  // namespace rxn
