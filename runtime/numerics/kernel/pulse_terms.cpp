#include "runtime/numerics/kernel/pulse_terms.hpp"

#include <algorithm>
#include <unordered_set>

#include "lang/symbolic/derivative.hpp"
#include "lang/symbolic/transform.hpp"

namespace rxn {
namespace {

template <class Test>
bool has_varying_part(const Expr& expr, Test test) {
  bool found = false;
  visit(expr, [&](const Expr& part) {
    found = found || (part.varies() && test(part));
    return !found && part.varies();
  });
  return found;
}

bool is_divisor(const Expr& part) { return part.is(Kind::power) && part[1].value() < 0; }
bool is_wave(const Expr& part) { return part.is(Function::sin) || part.is(Function::cos); }
bool is_even_power(const Expr& part) { return part.is(Kind::power) && part[1].integer().value_or(1) % 2 == 0; }

/// Turns round somewhere other than at an amount of zero, as (x − a)² does and the x² of a Hill function does not.
bool turns(const Expr& part) {
  if (is_wave(part) || part.is(Function::cosh) || part.is(Function::abs)) return true;
  const auto is_subtracted = [](const Expr& term) { return term.value() < 0; };
  return is_even_power(part) && (part[0].is(Kind::call) || std::ranges::any_of(part[0].terms(), is_subtracted));
}

bool is_bell(const Expr& part) {
  if (part.is(Function::exp))
    return has_varying_part(part[0], [](const Expr& inner) { return is_even_power(inner) || turns(inner); });
  if (!part.is(Kind::power)) return false;
  if (is_divisor(part) || part[1].varies()) return has_varying_part(part, turns);
  constexpr long blunt = 8;
  return part[1].integer().value_or(blunt + 1) > blunt && has_varying_part(part[0], is_wave);
}

std::optional<Expr> bend_of(const Expr& part) {
  if (part.is(Function::exp) || part.is(Function::tanh) || part.is(Function::atan)) return part[0];
  // A Hill function bends where the two terms below the line are equal. One of a species is left out: it is common,
  // and steps are short beside the amount itself.
  if (!is_divisor(part) || part[0].terms().size() != 2 || part.has(Role::species)) return std::nullopt;
  return call(Function::log, {part[0][0] / part[0][1]});
}

void keep_distinct(std::vector<Expr>& list) {
  std::unordered_set<Expr, ExprHash> known;
  std::erase_if(list, [&](const Expr& each) { return !known.insert(each).second; });
}

}  // namespace

PulseTerms::PulseTerms(std::span<const Expr> fluxes) {
  for (const Expr& flux : fluxes) {
    visit(flux, [&](const Expr& part) {
      if (!part.has(Role::time) || part.is(Role::time)) return false;
      // The terms of a sum are watched apart, so that a large one does not hide a small pulse.
      if (part.has(Role::species) || part.is(Kind::sum)) return true;
      shapes.push_back(part);
      return false;
    });
    visit(flux, [&](const Expr& part) {
      if (!part.has(Role::time) && !part.has(Role::species)) return false;
      if (is_bell(part)) shapes.push_back(part);
      if (const auto bend = bend_of(part)) bends.push_back(*bend);
      return true;
    });
  }
  keep_distinct(shapes);
  keep_distinct(bends);
}

std::optional<std::vector<Expr>> PulseTerms::as_bends() const {
  std::vector<Expr> all = bends;
  for (const Expr& shape : shapes) {
    const Expr wave = split_varying(shape).second;
    if (!is_wave(wave) || derivative(wave[0], Expr::time()).varies() || wave.is_piecewise()) return std::nullopt;
    // Half a bend is then 1.5 radians.
    all.push_back(wave[0] / 3);
  }
  return all;
}

std::vector<Expr> PulseTerms::as_peaks() const {
  std::vector<Expr> peaks = shapes;
  // At ±1 and not at zero, so that a step which starts from zero is caught too.
  for (const Expr& bend : bends) peaks.push_back(1 / (1 + power(call(Function::abs, {bend}) - 1, 2)));
  return peaks;
}

}  // namespace rxn
