#include "runtime/analysis/closed_forms/laplace.hpp"

#include "lang/symbolic/transform.hpp"
#include "runtime/analysis/algebra/matrices.hpp"

namespace rxn {
namespace {

/// The transform's variable, which is the ring's first.
Expr frequency() { return Expr::symbol(Role::local, 0, "s"); }

/// Of 1, tⁿ, or exp, sin or cos of something linear in t.
Expr transform_of(const Expr& function) {
  const Expr s = frequency(), t = Expr::time();
  if (function.is_one()) return 1 / s;
  if (const long n = function.exponent().integer().value_or(0); function.base() == t && n > 0)
    return Rational(n) * transform_of(power(t, Rational(n - 1))) / s;
  if (function.is(Kind::call) && function.operands().size() == 1) {
    const Expr rate = derivative(function[0], t), phase = substitute(function[0], t, 0);
    const Expr sine = call(Function::sin, {phase}), cosine = call(Function::cos, {phase});
    if (!rate.varies() && function.is(Function::exp)) return call(Function::exp, {phase}) / (s - rate);
    if (!rate.varies() && function.is(Function::sin)) return (s * sine + rate * cosine) / (s * s + rate * rate);
    if (!rate.varies() && function.is(Function::cos)) return (s * cosine - rate * sine) / (s * s + rate * rate);
  }
  throw std::domain_error("no transform");
}

/// A function of the time, and what multiplies it.
using Modes = std::vector<std::pair<Expr, Fraction>>;

class Inversion {
 public:
  Inversion(const RingPointer& ring, const Simplifier& simplify) : ring_(ring), simplify_(simplify) {}

  [[nodiscard]] std::optional<Modes> of(const Fraction& transform) const {
    Modes modes;
    if (transform.is_zero()) return modes;
    for (const auto& [pole, order] : transform.denominator().factor().factors) {
      if (!pole.has(0)) continue;
      if (pole.degree(0) > 2 || (pole.degree(0) == 2 && order > 1)) return std::nullopt;
      pole.degree(0) == 1 ? add_exponentials(transform, pole, order, modes) : add_pair(transform, pole, modes);
    }
    return modes;
  }

 private:
  [[nodiscard]] Fraction number(const Rational& value) const { return Polynomial(ring_, value); }
  [[nodiscard]] Expr growth(const Fraction& rate) const {
    return call(Function::exp, {simplify_.write(rate) * Expr::time()});
  }

  void add_exponentials(const Fraction& transform, const Polynomial& pole, long order, Modes& modes) const {
    const Fraction rate(-pole.coefficient_of(0, 0), pole.coefficient_of(0, 1));
    Fraction regular = transform * Fraction(pole.pow(order), pole.coefficient_of(0, 1).pow(order));
    Rational factorial = 1;
    for (long k = 2; k < order; ++k) factorial *= k;
    for (long k = order - 1; k >= 0; --k) {
      modes.emplace_back(power(Expr::time(), Rational(k)) * growth(rate),
                         regular.substitute(0, rate) / number(factorial));
      if (k == 0) break;
      regular = regular.derivative(0) / number(order - k);
      factorial /= k;
    }
  }

  /// The roots are centre ± w, so a polynomial has the value a + b·w at one of them.
  void add_pair(const Fraction& transform, const Polynomial& pole, Modes& modes) const {
    const Polynomial leading = pole.coefficient_of(0, 2);
    const Fraction centre(-pole.coefficient_of(0, 1), leading * 2);
    const Fraction square = centre * centre - Fraction(pole.coefficient_of(0, 0), leading);
    const auto at_root = [&](const Polynomial& polynomial) {
      std::pair value(number(0), number(0));
      for (long k = polynomial.degree(0); k >= 0; --k) {
        const auto [a, b] = value;
        value = {a * centre + b * square + polynomial.coefficient_of(0, k), a + b * centre};
      }
      return value;
    };
    const Fraction regular = transform * Fraction(pole, leading);
    const auto [a, b] = at_root(regular.numerator());
    const auto [c, d] = at_root(regular.denominator());
    const Fraction norm = c * c - d * d * square;
    const Expr written = simplify_.write(square);
    const bool swings =
        as_number(simplify_.assumptions.sign_of(written)) < 0 || simplify_.assumptions.present(written) < 0;
    const Expr w = simplify_(sqrt(simplify_.write(swings ? -square : square)));
    const auto wave = [&](Function function) { return growth(centre) * call(function, {w * Expr::time()}); };
    modes.emplace_back(wave(swings ? Function::cos : Function::cosh), (b * c - a * d) / norm);
    modes.emplace_back(wave(swings ? Function::sin : Function::sinh) / w, (a * c - b * d * square) / norm);
  }

  const RingPointer& ring_;
  const Simplifier& simplify_;
};

/// The sum of the modes, with those that share their growth in one bracket.
Expr written_out(const Modes& modes, const Simplifier& simplify) {
  std::vector<Expr> terms;
  for (const auto& [mode, coefficient] : modes) {
    if (!coefficient.is_zero()) terms.push_back(simplify.write(coefficient) * mode);
  }
  const auto is_growth = [](const Expr& factor) { return factor.is(Function::exp); };
  for (std::size_t k = 1; k < terms.size(); ++k) {
    const auto factors = terms[k].factors();
    const auto growth = std::ranges::find_if(factors, is_growth);
    if (growth == factors.end() || std::ranges::count(terms[k - 1].factors(), *growth) == 0) continue;
    terms[k] = *growth * (std::exchange(terms[k - 1], 0) / *growth + terms[k] / *growth);
  }
  return sum(std::move(terms));
}

/// By its modes, or by what each source gives, whichever is shorter.
std::optional<Expr> inverse_transform(const std::vector<Fraction>& by_source, const Simplifier& simplify) {
  const RingPointer& ring = by_source[0].ring();
  std::vector<Modes> inverted;
  for (const Fraction& transform : by_source) {
    const auto modes = Inversion(ring, simplify).of(transform);
    if (!modes) return std::nullopt;
    // Nobody would read it, and it takes long to tidy.
    constexpr std::size_t most_terms = 24;
    if (std::ranges::any_of(*modes, [](const auto& mode) { return mode.second.size() > most_terms; }))
      return std::nullopt;
    inverted.push_back(*modes);
  }
  Modes all;
  std::vector<Expr> parts;
  for (const Modes& modes : inverted) {
    const Expr part = written_out(modes, simplify);
    const bool has_wave = std::ranges::any_of(modes, [](const auto& mode) { return mode.first.is(Kind::product); });
    parts.push_back(has_wave || modes.size() > 2 ? part : simplify.shorter(part));
    for (const auto& [mode, coefficient] : modes) {
      const auto known = std::ranges::find(all, mode, &Modes::value_type::first);
      known == all.end() ? void(all.emplace_back(mode, coefficient))
                         : void(known->second = known->second + coefficient);
    }
  }
  return std::ranges::min({sum(std::move(parts)), written_out(all, simplify)}, {}, reading_length);
}

}  // namespace

bool is_linear_rate(const Expr& rate) {
  return !rate.is_piecewise() &&
         std::ranges::none_of(species_gradient(rate, false), [](const auto& entry) { return entry.second.varies(); });
}

std::vector<std::optional<Expr>> solve_linear(const std::vector<Expr>& species, const std::vector<Expr>& rates,
                                              const std::vector<Expr>& starts, const Simplifier& simplify) {
  // Each row has s·I − A, and then the sources: each start, and the forcing.
  const std::size_t size = species.size();
  Matrix<Expr> rows;
  std::vector<Expr> entries;
  ExprMap<Expr> zeros;
  for (const Expr& each : species) zeros.emplace(each, 0);
  for (std::size_t i = 0; i < size; ++i) {
    auto& row = rows.emplace_back(2 * size + 1);
    for (std::size_t j = 0; j < size; ++j) row[j] = (i == j ? frequency() : 0) - derivative(rates[i], species[j]);
    row[size + i] = starts[i];
    for (const auto& [function, coefficient] : collected_in(substitute(rates[i], zeros), Expr::time()))
      row.back() = row.back() + coefficient * transform_of(function);
    entries.insert(entries.end(), row.begin(), row.end());
  }
  const RingPointer ring = simplify.ring_for(entries, {frequency()});
  Matrix<Fraction> system = map_entries(rows, [&](const Expr& entry) { return to_fraction(ring, entry); });
  // No pivot is zero, as each leading minor is a characteristic polynomial.
  for (std::size_t k = 0; k < size; ++k) {
    const Fraction pivot = system[k][k];
    for (Fraction& entry : system[k]) entry = entry.is_zero() ? entry : entry / pivot;
    for (std::size_t i = 0; i < size; ++i) {
      if (i != k) subtract_multiple_of_row(system[i], Fraction(system[i][k]), system[k]);
    }
  }
  std::vector<std::optional<Expr>> solutions(size);
  for (std::size_t i = 0; i < size; ++i) {
    std::vector<Fraction> by_source(system[i].begin() + static_cast<std::ptrdiff_t>(size), system[i].end());
    // A species' own start comes first.
    std::rotate(by_source.begin(), by_source.begin() + static_cast<std::ptrdiff_t>(i),
                by_source.begin() + static_cast<std::ptrdiff_t>(i + 1));
    solutions[i] = inverse_transform(by_source, simplify);
  }
  return solutions;
}

}  // namespace rxn
