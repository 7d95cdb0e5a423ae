#include "runtime/analysis/signomial/propagation.hpp"

#include "lang/symbolic/evaluate.hpp"

namespace rxn::signomial {
namespace {

constexpr Range unit{Range::positive, 1, 1};

/// Of the values that are not zero.
Range inverse(const Range& range) {
  return {range.signs & Range::nonzero, rounded_down(1 / range.most), rounded_up(1 / range.least)};
}

/// The sizes alone. The error of the exponent counts once for each doubling in the result.
Range raised(const Range& base, double exponent) {
  if (exponent < 0) return inverse(raised(base, -exponent));
  if (exponent == 1) return base;
  if (exponent == 2) return {base.signs, rounded_down(base.least * base.least), rounded_up(base.most * base.most)};
  const auto ulps = [](double value) { return std::isnormal(value) ? 16.0 + 2 * std::abs(std::ilogb(value)) : 0; };
  const double least = std::pow(base.least, exponent);
  const double most = std::pow(base.most, exponent);
  return {base.signs, rounded_down(least, ulps(least)), rounded_up(most, ulps(most))};
}

bool is_much_narrower(const Range& before, const Range& after) {
  if (before.signs != after.signs) return true;
  if (after.is_zero()) return false;
  const double raised_by = after.least == before.least ? 1 : after.least / before.least;
  const double lowered_by = after.most == before.most ? 1 : before.most / after.most;
  constexpr double much = 0.1;
  return raised_by * lowered_by - 1 > much * std::clamp(before.most / before.least - 1, 1e-11, 2.0);
}

}  // namespace

Sum::Sum(const Row& row) {
  for (const auto& [column, coefficient] : row) {
    const double size = std::abs(coefficient.to_double());
    terms.push_back(
        {column, {coefficient.sign() > 0 ? Range::positive : Range::negative, rounded_down(size), rounded_up(size)}});
  }
}

Propagation::Tally Propagation::Tally::operator+(const Tally& other) const {
  return {low_gain + other.low_gain,   low_loss + other.low_loss, high_gain + other.high_gain,
          high_loss + other.high_loss, signs | other.signs,       all_may_vanish && other.all_may_vanish};
}

Propagation::Propagation(const System& system, Budget& budget) : system_(system), budget_(budget) {
  for (const Product& product : system.products) {
    Multiplication& made = products_.emplace_back(Multiplication{product.result, {}});
    for (const auto& [column, exponent] : product.factors)
      made.factors.push_back({column, exponent.to_double(), !(exponent / 2).is_integer()});
  }
  for (const auto* rows : {&system.rows, &system.share_rows}) {
    for (const Row& row : *rows) sums_.emplace_back(row);
  }
  watch();
}

void Propagation::set_derived(std::vector<Sum> derived) {
  derived_ = std::move(derived);
  watch();
}

void Propagation::watch() {
  watchers_.resize(system_.region.size());
  for (auto& relations : watchers_) relations.clear();
  std::size_t relation = 0;
  for (const Multiplication& product : products_) {
    for (const Factor& factor : product.factors) watchers_[factor.column].push_back(relation);
    watchers_[product.result].push_back(relation++);
  }
  for (const Call& call : system_.calls) {
    watchers_[call.argument].push_back(relation);
    watchers_[call.result].push_back(relation++);
  }
  for (const auto* sums : {&sums_, &derived_}) {
    for (const Sum& sum : *sums) {
      for (const Sum::Term& term : sum.terms) watchers_[term.column].push_back(relation);
      ++relation;
    }
  }
  is_pending_.assign(relation, 0);
}

void Propagation::wake(std::size_t column) {
  for (const std::size_t relation : watchers_[column]) {
    if (std::exchange(is_pending_[relation], 1) == 0) pending_.push_back(relation);
  }
}

bool Propagation::narrow(Region& region, std::optional<std::size_t> changed) {
  if (std::ranges::any_of(region, &Range::is_empty)) return false;
  pending_.clear();
  std::ranges::fill(is_pending_, changed ? 0 : 1);
  if (changed) wake(*changed);
  for (std::size_t relation = 0; !changed && relation < is_pending_.size(); ++relation) pending_.push_back(relation);
  // x ≤ y/2 and y ≤ x/2 would go on halving each other.
  constexpr std::size_t most_rounds = 12;
  bool is_feasible = true;
  for (std::size_t left = most_rounds * is_pending_.size(); is_feasible && left > 0 && !pending_.empty(); --left) {
    const std::size_t relation = pending_.front();
    pending_.pop_front();
    is_feasible = revise(relation, region);
    is_pending_[relation] = 0;
  }
  constexpr double units_per_step = 2;
  budget_.spend(units_per_step * static_cast<double>(std::exchange(steps_, 0)) +
                static_cast<double>(region.size()) / 8);
  return is_feasible;
}

bool Propagation::revise(std::size_t relation, Region& region) {
  if (relation < products_.size()) return revise(products_[relation], region);
  relation -= products_.size();
  if (relation < system_.calls.size()) return revise(system_.calls[relation], region);
  relation -= system_.calls.size();
  return revise(relation < sums_.size() ? sums_[relation] : derived_[relation - sums_.size()], region);
}

bool Propagation::update(Region& region, std::size_t column, const Range& narrower) {
  ++steps_;
  if (narrower.is_empty()) return false;
  if (is_much_narrower(region[column], narrower)) wake(column);
  region[column] = narrower;
  return true;
}

bool Propagation::revise(const Sum& sum, Region& region) {
  const std::size_t count = sum.terms.size();
  tallies_.resize(count);
  later_tallies_.assign(count + 1, {});
  for (std::size_t k = count; k-- > 0;) {
    const Range term = sum.terms[k].coefficient * region[sum.terms[k].column];
    const double low = term.low();
    const double high = term.high();
    tallies_[k] = {std::max(low, 0.0),   std::max(-low, 0.0),         std::max(high, 0.0),
                   std::max(-high, 0.0), term.signs & Range::nonzero, term.may_be(Range::zero)};
    later_tallies_[k] = later_tallies_[k + 1] + tallies_[k];
  }
  const double error = static_cast<double>(count + 2) * epsilon;
  Tally earlier;
  for (std::size_t k = 0; k < count; ++k) {
    const auto& [column, coefficient] = sum.terms[k];
    const Tally others = earlier + later_tallies_[k + 1];
    earlier = earlier + tallies_[k];
    const Interval balance{others.high_loss * (1 - error) - others.high_gain * (1 + error),
                           others.low_loss * (1 + error) - others.low_gain * (1 - error)};
    const bool may_vanish = others.all_may_vanish || others.signs == Range::nonzero;
    Range term = coefficient * region[column];
    term.signs &= opposite(others.signs) | (may_vanish ? Range::zero : 0);
    if (!update(region, column, intersection(region[column], inverse(coefficient) * within(term, balance))))
      return false;
  }
  return true;
}

bool Propagation::revise(const Multiplication& product, Region& region) {
  const std::size_t count = product.factors.size();
  powers_.resize(count);
  later_powers_.assign(count + 1, unit);
  for (std::size_t k = count; k-- > 0;) {
    const auto& [column, exponent, is_odd] = product.factors[k];
    Range& power = powers_[k] = raised(region[column], exponent);
    if (!is_odd && power.may_be(Range::negative)) power.signs = (power.signs & Range::zero) | Range::positive;
    if (power.is_empty()) return false;
    later_powers_[k] = later_powers_[k + 1] * power;
  }
  if (!update(region, product.result, intersection(region[product.result], later_powers_[0]))) return false;
  const Range result = region[product.result];
  Range earlier = unit;
  for (std::size_t k = 0; k < count; ++k) {
    const auto& [column, exponent, is_odd] = product.factors[k];
    const Range others = earlier * later_powers_[k + 1];
    earlier = earlier * powers_[k];
    // Another factor may be what makes the result zero.
    if (others.may_be(Range::zero) && result.may_be(Range::zero)) continue;
    Range factor = raised(inverse(others) * result, 1 / exponent);
    if (!is_odd && factor.may_be(Range::positive)) factor.signs |= Range::negative;
    if (!update(region, column, intersection(region[column], factor))) return false;
  }
  return true;
}

bool Propagation::revise(const Call& call, Region& region) {
  const Interval value = apply(call.function, region[call.argument].hull(), {}, {});
  if (!update(region, call.result, within(region[call.result], value))) return false;
  return call.function != Function::exp ||
         update(region, call.argument, within(region[call.argument], logarithm(region[call.result])));
}

}  // namespace rxn::signomial
