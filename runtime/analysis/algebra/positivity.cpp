#include "runtime/analysis/algebra/positivity.hpp"

#include <algorithm>
#include <cmath>
#include <random>

#include "runtime/analysis/algebra/cells.hpp"

namespace rxn {
namespace {

using Inequalities = std::vector<Polynomial>;

std::vector<std::size_t> variables_in(const Inequalities& all) {
  std::vector<std::size_t> used;
  for (std::size_t i = 0; !all.empty() && i < all[0].ring()->size(); ++i) {
    if (std::ranges::any_of(all, [&](const Polynomial& each) { return each.has(i); })) used.push_back(i);
  }
  return used;
}

/// A polynomial in floating point.
class Rounded {
 public:
  explicit Rounded(const Polynomial& polynomial) {
    for (std::size_t k = 0; k < polynomial.size(); ++k)
      terms_.emplace_back(polynomial.coefficient(k).to_double(), polynomial.exponents(k));
  }

  /// Zero where rounding could hide the sign.
  [[nodiscard]] double at(const std::vector<double>& point) const {
    double total = 0, size = 0;
    for (const auto& [coefficient, exponents] : terms_) {
      double term = coefficient;
      for (std::size_t i = 0; i < exponents.size(); ++i) {
        for (long times = 0; times < exponents[i]; ++times) term *= point[i];
      }
      total += term;
      size += std::abs(term);
    }
    constexpr double rounding = 1e-9;
    return std::abs(total) > rounding * size ? total : 0;
  }

 private:
  std::vector<std::pair<double, Exponents>> terms_;
};

/// Every variable is positive here. Each step replaces the inequalities by cases that cover them.
class EmptinessProof {
 public:
  EmptinessProof(const RingPointer& ring, std::vector<Branch::Root> roots)
      : ring_(ring), positive_(ring->size(), Sign::positive), roots_(std::move(roots)) {}

  bool is_empty(Inequalities all) {
    if (--steps_left_ < 0) throw OverBudget();
    Inequalities open;
    while (!all.empty()) {
      const Polynomial each = all.back();
      all.pop_back();
      auto [sign, factors] = doubtful_factors(each);
      if (sign == 0 || (factors.empty() && sign < 0)) return true;
      if (factors.empty()) continue;
      if (factors.size() > 1) {
        std::ranges::move(open, std::back_inserter(all));
        Polynomial others(ring_, sign);
        for (const Polynomial& factor : std::span(factors).subspan(1)) others = others * factor;
        return is_empty(with(all, {factors[0], others})) && is_empty(with(all, {-factors[0], -others}));
      }
      if (std::ranges::count(open, factors[0] * -sign) > 0) return true;
      if (std::ranges::count(open, factors[0] * sign) == 0) open.push_back(factors[0] * sign);
    }
    if (has_example(open)) return false;
    std::ranges::stable_sort(open, {}, &Polynomial::size);
    if (const auto without = without_a_root(open)) return *without;
    return by_substitution(open) || by_discriminant(open) || by_cells(open);
  }

 private:
  static Inequalities with(Inequalities all, std::initializer_list<Polynomial> more) {
    all.insert(all.end(), more);
    return all;
  }
  static Inequalities without(Inequalities all, const Polynomial& one) {
    std::erase(all, one);
    return all;
  }

  [[nodiscard]] int plain_sign(const Polynomial& polynomial) const {
    return polynomial.is_zero() ? 0 : as_number(evident_sign(polynomial, positive_));
  }

  /// The polynomial has the sign of the first times the product of the second.
  [[nodiscard]] std::pair<int, Inequalities> doubtful_factors(const Polynomial& polynomial) const {
    if (const int sign = plain_sign(polynomial); sign != 0 || polynomial.is_zero()) return {sign, {}};
    const auto [constant, factors] = polynomial.factor();
    Inequalities doubtful;
    for (const auto& [factor, times] : factors) {
      if (times % 2 == 1 && plain_sign(factor) == 0) doubtful.push_back(factor);
    }
    return {constant.sign(), doubtful};
  }

  /// Most sets are not empty, and a few trial points show that far sooner than a proof fails.
  [[nodiscard]] bool has_example(const Inequalities& all) const {
    const std::vector<Rounded> rounded(all.begin(), all.end());
    std::vector<Rounded> radicands;
    for (const Branch::Root& root : roots_) radicands.emplace_back(root.radicand);
    std::minstd_rand random;  // NOLINT(cert-msc51-cpp): results must repeat
    std::vector<double> point(ring_->size());
    constexpr unsigned trials = 200, fine_steps = 97;
    for (unsigned trial = 0; trial < trials; ++trial) {
      const unsigned octaves = 1 + trial % 12;
      for (double& value : point) {
        const double share = static_cast<double>(random() % fine_steps) / fine_steps;
        value = std::ldexp(1 + share, static_cast<int>(random() % (2 * octaves)) - static_cast<int>(octaves));
      }
      for (std::size_t k = 0; k < roots_.size(); ++k) point[roots_[k].variable] = std::sqrt(radicands[k].at(point));
      if (std::ranges::all_of(rounded, [&](const Rounded& each) { return each.at(point) > 0; })) return true;
    }
    return false;
  }

  /// p + q·√D is positive where both parts are, or the positive one is the larger.
  std::optional<bool> without_a_root(const Inequalities& all) {
    for (auto root = roots_.rbegin(); root != roots_.rend(); ++root) {
      const auto user = std::ranges::find_if(all, [&](const Polynomial& each) { return each.has(root->variable); });
      if (user == all.end()) continue;
      std::array parts{Polynomial(ring_, 0), Polynomial(ring_, 0)};
      for (long power = 0; power <= user->degree(root->variable); ++power)
        parts[power % 2] =
            parts[power % 2] + user->coefficient_of(root->variable, power) * root->radicand.pow(power / 2);
      const auto& [p, q] = parts;
      const Inequalities rest = without(all, *user);
      const Polynomial excess = p * p - q * q * root->radicand;
      return is_empty(with(rest, {p, excess})) && is_empty(with(rest, {q, -excess})) &&
             (!excess.is_zero() || is_empty(with(rest, {p, q})));
    }
    return std::nullopt;
  }

  /// A bound x > c is met by putting c·(1 + x) for x, and x < c by c/(1 + x).
  bool by_substitution(const Inequalities& all) {
    int tries_left = 2;
    for (const Polynomial& each : all) {
      for (std::size_t x = 0; x < ring_->size() && all.size() > 1; ++x) {
        if (each.degree(x) != 1) continue;
        const Polynomial slope = each.coefficient_of(x, 1);
        const int sign = plain_sign(slope);
        if (sign * plain_sign(each.coefficient_of(x, 0)) >= 0) continue;
        const Fraction bound(-each.coefficient_of(x, 0), slope);
        const Fraction stretch = Polynomial::variable(ring_, x) + Polynomial(ring_, 1);
        Inequalities rest = without(all, each);
        for (Polynomial& other : rest)
          other = substitute_and_clear(other, x, sign > 0 ? bound * stretch : bound / stretch);
        if (is_empty(std::move(rest))) return true;
        if (--tries_left == 0) return false;
      }
    }
    return false;
  }

  /// With a and c negative, a·x² + b·x + c is positive only if b and b² − 4·a·c are.
  bool by_discriminant(const Inequalities& all) {
    for (const Polynomial& each : all) {
      for (std::size_t x = 0; x < ring_->size(); ++x) {
        if (each.degree(x) != 2) continue;
        const Polynomial a = each.coefficient_of(x, 2), b = each.coefficient_of(x, 1), c = each.coefficient_of(x, 0);
        if (plain_sign(a) < 0 && plain_sign(c) < 0 && is_empty(with(without(all, each), {b, b * b - a * c * 4})))
          return true;
      }
    }
    return false;
  }

  [[nodiscard]] bool by_cells(Inequalities all) const {
    constexpr std::size_t most_variables = 3;
    const std::vector<std::size_t> variables = variables_in(all);
    if (variables.size() > most_variables) return false;
    for (const std::size_t x : variables) all.push_back(Polynomial::variable(ring_, x));
    return std::ranges::none_of(sample_open_cells(ring_, all, variables), [&](const std::vector<Rational>& point) {
      return std::ranges::all_of(all, [&](const Polynomial& each) {
        return evaluate_polynomial(each, point, [](const Rational& value) { return value; }).sign() > 0;
      });
    });
  }

  const RingPointer& ring_;
  std::vector<Sign> positive_;
  std::vector<Branch::Root> roots_;
  int steps_left_ = 100;
};

/// Turns each variable into a positive one, with two cases where its sign is not known.
bool is_empty_on_each_side(Inequalities all, std::vector<Sign> signs, std::vector<Branch::Root> roots) {
  const RingPointer ring = all[0].ring();
  for (const std::size_t x : variables_in(all)) {
    if (as_number(signs[x]) > 0) continue;
    if (std::exchange(signs[x], Sign::positive) == Sign::unknown && !is_empty_on_each_side(all, signs, roots))
      return false;
    const Polynomial mirrored = -Polynomial::variable(ring, x);
    for (Polynomial& each : all) each = substitute_and_clear(each, x, mirrored);
    for (Branch::Root& root : roots) root.radicand = substitute_and_clear(root.radicand, x, mirrored);
  }
  return EmptinessProof(ring, std::move(roots)).is_empty(std::move(all));
}

}  // namespace

bool are_never_all_positive(std::vector<Polynomial> polynomials, std::vector<Sign> signs,
                            const std::vector<Branch::Root>& roots) {
  for (const Branch::Root& root : roots) polynomials.push_back(root.radicand);
  if (polynomials.empty()) return false;
  constexpr double share = 0.25;
  bool is_proved = false;
  within_share(*polynomials[0].ring()->budget(), share,
               [&] { is_proved = is_empty_on_each_side(polynomials, std::move(signs), roots); });
  return is_proved;
}

}  // namespace rxn
