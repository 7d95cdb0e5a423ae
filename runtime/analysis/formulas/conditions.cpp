#include "runtime/analysis/formulas/conditions.hpp"

#include <algorithm>

#include "lang/symbolic/transform.hpp"
#include "runtime/analysis/algebra/positivity.hpp"
#include "runtime/analysis/simplify/book_form.hpp"

namespace rxn {
namespace {

using Requirement = SignReasoner::Requirement;

Requirement times(const Requirement& a, const Requirement& b) {
  Requirement result{a.sign * b.sign};
  std::ranges::set_symmetric_difference(a.factors, b.factors, std::inserter(result.factors, result.factors.end()));
  return result;
}

Requirement negated(const Requirement& requirement) { return times(requirement, {-1}); }

}  // namespace

Requirement SignReasoner::positive(const Fraction& value) {
  // Factors print in the order in which they are met, and compilers differ in the order of arguments.
  const Requirement below = positive(value.denominator());
  return times(positive(value.numerator()), below);
}

Requirement SignReasoner::positive(const Polynomial& polynomial) {
  const Polynomial reduced = branch_.reduce_roots(polynomial);
  if (reduced.is_zero()) return {0};
  if (const int sign = as_number(evident_sign(reduced, branch_.signs())); sign != 0) return {sign};
  const auto [constant, factors] = reduced.factor();
  Requirement result{constant.sign()};
  for (const auto& [factor, power] : factors) {
    if (power % 2 == 1) result = times(result, positive_factor(factor));
  }
  return cancelled(result, given_);
}

Requirement SignReasoner::positive_factor(const Polynomial& factor) {
  if (const int sign = as_number(evident_sign(factor, branch_.signs())); sign != 0) return {sign};
  if (const auto variable = factor.as_variable(); variable && factor.ring()->atoms()[*variable].is(Function::log))
    return positive(to_fraction(factor.ring(), factor.ring()->atoms()[*variable][0] - 1));
  const auto& roots = branch_.roots();
  const auto root =
      std::find_if(roots.rbegin(), roots.rend(), [&](const Branch::Root& each) { return factor.has(each.variable); });
  if (root != roots.rend()) {
    // p + q·√D has the sign of whichever term is larger in size.
    const Polynomial p = factor.coefficient_of(root->variable, 0);
    const Polynomial q = factor.coefficient_of(root->variable, 1);
    Requirement rational_part = positive(p);
    Requirement root_part = positive(q);
    if (rational_part == root_part) return root_part;
    const Requirement root_wins = simplified(positive(q * q * root->radicand - p * p), given_);
    if (root_wins.factors.empty() && root_wins.sign != 0) return root_wins.sign > 0 ? root_part : rational_part;
    if (rational_part == negated(root_part)) return times(root_part, root_wins);
  }
  const std::size_t index = std::ranges::find(factors_, factor) - factors_.begin();
  if (index == factors_.size()) factors_.push_back(factor);
  return {1, {index}};
}

bool SignReasoner::implies(const std::vector<Requirement>& premises, const Requirement& conclusion) const {
  std::vector<Polynomial> polynomials;
  const auto add = [&](const Requirement& requirement) {
    Polynomial& product = polynomials.emplace_back(branch_.ring(), requirement.sign);
    for (const std::size_t factor : requirement.factors) product = product * factors_[factor];
  };
  std::ranges::for_each(premises, add);
  add(negated(conclusion));
  std::vector<Branch::Root> roots = branch_.roots();
  // That a root is real is itself a requirement, and so is taken for granted only where the root is used.
  while (!roots.empty() &&
         std::ranges::none_of(polynomials, [&](const Polynomial& each) { return each.has(roots.back().variable); }))
    roots.pop_back();
  return are_never_all_positive(std::move(polynomials), branch_.signs(), roots);
}

Requirement SignReasoner::cancelled(Requirement requirement, const std::vector<Requirement>& given) {
  for (bool shortened = true; std::exchange(shortened, false);) {
    for (const Requirement& known : given) {
      Requirement candidate = times(requirement, known);
      if (candidate.factors.size() >= requirement.factors.size()) continue;
      requirement = std::move(candidate);
      shortened = true;
    }
  }
  return requirement;
}

Requirement SignReasoner::simplified(Requirement requirement, const std::vector<Requirement>& given) const {
  requirement = cancelled(std::move(requirement), given);
  for (const std::size_t factor : std::set(requirement.factors)) {
    for (const int sign : {1, -1}) {
      if (requirement.factors.contains(factor) && implies(given, {sign, {factor}}))
        requirement = times(requirement, {sign, {factor}});
    }
  }
  return requirement.factors.size() > 1 && implies(given, requirement) ? Requirement{} : requirement;
}

Conditions SignReasoner::conclude(std::vector<Requirement> requirements) {
  const bool is_borderline = std::erase_if(requirements, [](const Requirement& each) { return each.sign == 0; }) > 0;
  for (int round = 0; round < 2; ++round) {
    // The longest go first, so that the short ones are the ones that stay.
    std::ranges::stable_sort(requirements, std::greater(), [&](const Requirement& each) {
      std::size_t length = 0;
      for (const std::size_t factor : each.factors) length += factors_[factor].size();
      return length;
    });
    for (std::size_t i = 0; i < requirements.size(); ++i) {
      std::vector<Requirement> others = given_;
      for (std::size_t j = 0; j < requirements.size(); ++j) {
        if (j != i) others.push_back(requirements[j]);
      }
      requirements[i] = simplified(requirements[i], others);
      if (requirements[i] == Requirement{-1}) return {Conditions::Outcome::never};
    }
    std::erase(requirements, Requirement{});
    if (requirements.size() < 2) break;
  }
  if (is_borderline) return {};
  Conditions conditions{Conditions::Outcome::when};
  for (const Requirement& requirement : requirements) {
    // One in irrational constants alone may simplify to true or false, as √2·√2 > 2 does.
    const Expr inequality = as_inequality(requirement);
    if (inequality.is_zero()) return {};
    if (!inequality.is_one()) conditions.inequalities.push_back(inequality);
    given_.push_back(requirement);
  }
  return conditions;
}

Expr SignReasoner::as_inequality(const Requirement& requirement) const {
  if (requirement.factors.size() > 1) {
    Expr joined = requirement.sign;
    for (const std::size_t index : requirement.factors) {
      const Polynomial& factor = factors_[index];
      const int orientation = factor.coefficient(factor.size() - 1).sign();
      joined = joined * orientation * write_(factor * orientation);
    }
    return call(joined.value().sign() > 0 ? Function::greater : Function::less, {joined.without_coefficient(), 0});
  }
  const Polynomial polynomial = factors_[*requirement.factors.begin()] * requirement.sign;
  for (const std::size_t variable : branch_.unknowns()) {
    // On a family, say where the one species in it must be.
    if (polynomial.degree(variable) != 1 || branch_.count_unknowns(polynomial) != 1) continue;
    const Polynomial slope = polynomial.coefficient_of(variable, 1);
    const int sign = as_number(evident_sign(slope, branch_.signs()));
    if (sign == 0) continue;
    return call(sign > 0 ? Function::greater : Function::less,
                {polynomial.ring()->atoms()[variable],
                 write_(polynomial.coefficient_of(variable, 0) * -sign) / write_(slope * sign)});
  }
  std::vector<Expr> larger;
  std::vector<Expr> smaller;
  // The factor is irreducible, so it is written as a sum.
  for (const Expr written = distributed(requirement.sign, write_(factors_[*requirement.factors.begin()]));
       const Expr& term : written.terms()) {
    term.value().sign() > 0 ? larger.push_back(term) : smaller.push_back(-term);
  }
  const Expr left = sum(std::move(larger));
  const Expr right = sum(std::move(smaller));
  const bool is_swapped = left.is_constant() || (right.terms().size() == 1 && left.terms().size() > 1);
  const Expr& subject = is_swapped ? right : left;
  const Expr scale = subject.factors().size() == 1 ? 1 / subject.value() : 1;
  return call(is_swapped ? Function::less : Function::greater,
              {subject * scale, distributed(scale, is_swapped ? left : right)});
}

}  // namespace rxn
