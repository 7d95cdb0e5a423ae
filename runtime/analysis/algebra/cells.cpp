#include "runtime/analysis/algebra/cells.hpp"

#include <algorithm>

#include "runtime/analysis/algebra/fraction.hpp"
#include "runtime/analysis/algebra/real_solutions.hpp"

namespace rxn {
namespace {

void add_factors(const Polynomial& polynomial, std::vector<Polynomial>& factors) {
  for (const auto& [factor, power] : polynomial.factor().factors) {
    if (std::ranges::find(factors, factor) == factors.end()) factors.push_back(factor);
  }
}

/// A short decimal strictly between the two.
Rational round_between(const Rational& low, const Rational& high) {
  const Rational middle = (low + high) / 2;
  Rational unit = 1;
  while (unit < high - low) unit *= 10;
  while (2 * unit > high - low) unit /= 10;
  return (middle / unit + Rational(1, 2)).floor() * unit;
}

/// A number below, between and above the real roots of polynomials in one variable.
std::vector<Rational> between_roots(const std::vector<Polynomial>& polynomials, std::size_t variable) {
  std::vector<Polynomial> factors;
  for (const Polynomial& polynomial : polynomials) add_factors(polynomial, factors);
  std::vector<Algebraic> roots;
  for (const Polynomial& factor : factors) std::ranges::copy(real_roots(factor, variable), std::back_inserter(roots));
  if (roots.empty()) return {1};
  // The roots are distinct, so some precision parts them.
  for (long bits = 64;; bits *= 2) {
    std::vector<std::pair<Rational, Rational>> bounds;
    for (const Algebraic& root : roots) bounds.push_back(root.enclose(bits).bounds());
    std::ranges::sort(bounds);
    if (std::ranges::adjacent_find(bounds, [](const auto& a, const auto& b) { return a.second >= b.first; }) !=
        bounds.end())
      continue;
    std::vector<Rational> samples{bounds.front().first.floor() - 1};
    for (std::size_t i = 1; i < bounds.size(); ++i)
      samples.push_back(round_between(bounds[i - 1].second, bounds[i].first));
    samples.push_back(bounds.back().second.floor() + 1);
    return samples;
  }
}

}  // namespace

std::vector<Polynomial> project(const std::vector<Polynomial>& polynomials, std::size_t variable) {
  std::vector<Polynomial> factors;
  for (const Polynomial& polynomial : polynomials) add_factors(polynomial, factors);
  std::vector<Polynomial> projected;
  for (std::size_t i = 0; i < factors.size(); ++i) {
    const Polynomial& factor = factors[i];
    add_factors(factor.coefficient_of(variable, factor.degree(variable)), projected);
    if (factor.degree(variable) > 1) add_factors(factor.resultant(factor.derivative(variable), variable), projected);
    for (std::size_t j = 0; j < i && factor.has(variable); ++j) {
      if (factors[j].has(variable)) add_factors(factor.resultant(factors[j], variable), projected);
    }
  }
  return projected;
}

std::vector<std::vector<Rational>> sample_open_cells(const RingPointer& ring,
                                                     const std::vector<Polynomial>& polynomials,
                                                     const std::vector<std::size_t>& variables) {
  if (variables.empty()) return {std::vector<Rational>(ring->size())};
  const std::size_t last = variables.back();
  const std::vector<std::size_t> others(variables.begin(), variables.end() - 1);
  std::vector<std::vector<Rational>> samples;
  for (auto& sample :
       sample_open_cells(ring, others.empty() ? std::vector<Polynomial>() : project(polynomials, last), others)) {
    std::vector<Polynomial> above = polynomials;
    for (Polynomial& polynomial : above) {
      for (const std::size_t variable : others)
        polynomial = substitute_and_clear(polynomial, variable, Polynomial(ring, sample[variable]));
    }
    for (Rational& value : between_roots(above, last)) {
      sample[last] = std::move(value);
      samples.push_back(sample);
    }
  }
  return samples;
}

}  // namespace rxn
