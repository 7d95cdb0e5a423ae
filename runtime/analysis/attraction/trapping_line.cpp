#include "runtime/analysis/attraction/trapping_line.hpp"

#include "lang/symbolic/transform.hpp"
#include "runtime/analysis/algebra/positivity.hpp"

namespace rxn {
namespace {

/// 1, and each weight of the second rate that cancels one of the first rate's terms.
std::vector<Rational> promising_weights(const Expr& first, const Expr& second) {
  std::vector<Rational> weights{1};
  for (const Expr one = expand(first); const Expr& term : one.terms()) {
    for (const Expr other = expand(second); const Expr& match : other.terms()) {
      const Expr ratio = -term / match;
      if (ratio.is(Kind::number) && ratio.value().sign() > 0 && std::ranges::count(weights, ratio.value()) == 0)
        weights.push_back(ratio.value());
    }
  }
  return weights;
}

}  // namespace

std::optional<Expr> find_bounded_sum(const Attractor& subject, const Effort& effort) {
  const Dynamics& dynamics = subject.dynamics;
  const std::vector<std::size_t>& axes = dynamics.coordinates.independent;
  const std::vector<Expr> species = subject.species_by(axes);
  std::vector<Expr> parts;
  for (const std::size_t i : axes) parts.push_back(substitute(dynamics.rates[i], Role::species, species));
  for (const std::size_t i : dynamics.coordinates.active) parts.push_back(species[i]);
  const auto ring = std::make_shared<const Ring>(atoms_of(parts), effort.extra_budget());
  std::vector<Sign> signs;
  for (const Expr& atom : ring->atoms())
    signs.push_back(atom.is(Role::species) || atom.is(Function::exp) ? Sign::positive : Sign::unknown);
  const auto with_its_sign = [&](const Expr& expr) {
    const Fraction value = to_fraction(ring, expr);
    return value.numerator() * value.denominator();
  };
  double size = 1;
  for (const std::size_t i : dynamics.coordinates.active)
    size += subject.point.state[i].value() + dynamics.values.start[i];
  // Any level will do, and this one is past whatever a model's own numbers are likely to set.
  constexpr long further_digits = 9;
  const Rational large = Rational(10).pow(further_digits + std::lround(std::log10(size)));
  for (const Rational& weight : promising_weights(parts[0], parts[1])) {
    Expr total = species[axes[0]] + weight * species[axes[1]];
    std::vector region{with_its_sign(total - large), with_its_sign(parts[0] + weight * parts[1])};
    for (const Expr& amount : std::span(parts).subspan(2)) region.push_back(with_its_sign(amount));
    if (are_never_all_positive(std::move(region), signs)) return total;
  }
  return std::nullopt;
}

}  // namespace rxn
