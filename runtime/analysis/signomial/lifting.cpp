#include "lang/symbolic/evaluate.hpp"
#include "lang/symbolic/transform.hpp"
#include "runtime/analysis/signomial/system.hpp"

namespace rxn::signomial {
namespace {

struct Unliftable : std::exception {};
/// A rate is infinite or not a number throughout.
struct Undefined : std::exception {};

constexpr std::size_t most_columns = 3000;
/// A sum is multiplied out only if the product then has at most so many terms.
constexpr std::size_t most_terms = 12;

Powers times(Powers a, const Powers& b, const Rational& exponent = 1) {
  add_multiple(a, exponent, b);
  return a;
}

bool divides(const Powers& part, const Powers& whole) {
  return std::ranges::all_of(part, [&](const auto& factor) {
    const auto found = whole.find(factor.first);
    return found != whole.end() && found->second / factor.second >= 1;
  });
}

bool has_pole(const Expr& expr) {
  const bool may_be_one = expr.is(Kind::power) || expr.is(Function::log) || expr.is(Function::log10);
  return (may_be_one && expr[0].is_zero()) || std::ranges::any_of(expr.operands(), has_pole);
}

class Lifter {
 public:
  Lifter(const Region& species, const std::vector<double>& scales) {
    system_.species = species.size();
    columns_.emplace(Powers{}, add_column({}, Range::of(1), 1));
    for (std::size_t i = 0; i < species.size(); ++i) {
      const std::size_t column = add_atom(species[i], scales[i]);
      if (!species[i].is_zero()) system_.choices.push_back(column);
    }
  }

  System run(const Piece& piece) && {
    for (const Expr& rate : piece.rates) {
      if (Row row = lifted(rate); !row.empty()) system_.rows.push_back(std::move(row));
    }
    for (const auto& [value, comparison] : piece.region) {
      const unsigned signs =
          (compare(comparison, 1) ? Range::positive : 0) | (compare(comparison, 0) ? Range::zero : 0);
      restrict(atom_for(lifted(value)), signs);
    }
    for (const auto& [atom, terms] : divisors_) add_shares(atom, terms);
    for (std::size_t column = 0; column < system_.monomials.size(); ++column) factor_by_shares(column);
    return std::move(system_);
  }

 private:
  std::size_t add_column(Powers monomial, Range range, double scale) {
    if (system_.region.size() == most_columns) throw Unliftable();
    system_.region.push_back(range);
    system_.monomials.push_back(std::move(monomial));
    system_.scales.push_back(scale > 0 ? std::clamp(scale, 1e-100, 1e100) : 1);
    return system_.region.size() - 1;
  }

  std::size_t add_atom(Range range, double scale) {
    const Powers itself{{system_.region.size(), 1}};
    return columns_[itself] = add_column(itself, range, scale);
  }

  void restrict(std::size_t column, unsigned signs) { system_.region[column].signs &= signs; }

  std::size_t column_for(const Powers& monomial) {
    if (const auto known = columns_.find(monomial); known != columns_.end()) return known->second;
    double scale = 1;
    for (const auto& [atom, exponent] : monomial) scale *= std::pow(system_.scales[atom], exponent.to_double());
    const std::size_t column = columns_[monomial] = add_column(monomial, {}, scale);
    system_.products.push_back({column, monomial});
    return column;
  }

  /// An atom that equals the row.
  std::size_t atom_for(const Row& terms) {
    if (terms.size() == 1 && terms.begin()->second.is_one() && system_.is_atom(terms.begin()->first))
      return terms.begin()->first;
    if (const auto known = sums_.find(terms); known != sums_.end()) return known->second;
    double scale = 0;
    for (const auto& [column, coefficient] : terms) scale += std::abs(coefficient.to_double()) * system_.scales[column];
    const std::size_t atom = sums_[terms] = add_atom({}, scale);
    system_.rows.push_back(terms);
    system_.rows.back().emplace(atom, -1);
    return atom;
  }

  /// Whether the rows and products so far show that none of the terms can have a sign outside `signs`.
  [[nodiscard]] bool is_within(const Row& terms, unsigned signs) const {
    return std::ranges::all_of(terms, [&](const auto& term) {
      Range value{term.second.sign() > 0 ? Range::positive : Range::negative};
      for (const auto& [atom, exponent] : system_.monomials[term.first]) {
        const bool is_even = (exponent / 2).is_integer();
        const Range& factor = system_.region[atom];
        value = value * (is_even ? Range{(factor.signs & Range::zero) | Range::positive} : factor);
      }
      return !value.may_be(~signs);
    });
  }

  Row multiplied(const Row& a, const Row& b) {
    Row result;
    for (const auto& [left, weight] : a) {
      for (const auto& [right, coefficient] : b) {
        const std::size_t column = column_for(times(system_.monomials[left], system_.monomials[right]));
        add_multiple(result, weight, Row{{column, coefficient}});
      }
    }
    return result;
  }

  Row lifted(const Expr& expr) {
    if (expr.is(Kind::number)) return expr.is_zero() ? Row() : Row{{System::one, expr.value()}};
    if (expr.is(Role::species)) return {{System::column_of(expr.index()), 1}};
    if (const auto known = lifted_.find(expr); known != lifted_.end()) return known->second;
    Row result;
    if (!expr.varies() && expr.value().is_one()) {
      result = constant(expr);
    } else if (expr.is(Kind::sum)) {
      for (const Expr& term : expr.terms()) add_multiple(result, Rational(1), lifted(term));
    } else if (expr.is(Kind::call)) {
      result = lifted_call(expr.function(), expr[0]);
    } else if (expr.is(Kind::symbol)) {
      throw Unliftable();
    } else {
      result = lifted_product(expr);
    }
    return lifted_[expr] = result;
  }

  Row constant(const Expr& expr) {
    const double value = evaluate(expr);
    if (!std::isfinite(value)) has_pole(expr) ? throw Undefined() : throw Unliftable();
    return {{add_atom(Range::of(enclose(expr)), std::abs(value)), 1}};
  }

  Row lifted_product(const Expr& expr) {
    Rational coefficient = expr.value();
    Powers monomial;
    std::vector<Row> sums;
    std::size_t terms = 1;
    for (const Expr& factor : expr.factors()) {
      const bool is_plain_power = factor.varies() && factor.exponent().is(Kind::number);
      const Rational exponent = is_plain_power ? factor.exponent().value() : 1;
      const bool is_other_power = factor.is(Kind::power) && factor.varies() && !is_plain_power;
      const Row base = is_other_power ? general_power(factor) : lifted(is_plain_power ? factor.base() : factor);
      if (base.empty()) return exponent.sign() > 0 ? Row() : throw Undefined();
      constexpr long highest_exact_power = 64;
      if (base.size() > 1 && exponent.is_one() && terms * base.size() <= most_terms) {
        terms *= base.size();
        sums.push_back(base);
      } else if (base.size() == 1 && exponent.is_integer() && exponent.abs() <= highest_exact_power) {
        coefficient *= base.begin()->second.pow(exponent.to_long().value_or(1));
        monomial = times(monomial, system_.monomials[base.begin()->first], exponent);
        if (exponent.sign() < 0) restrict(base.begin()->first, Range::nonzero);
      } else {
        monomial = times(monomial, power_of(base, exponent));
      }
    }
    Row result{{column_for(monomial), coefficient}};
    for (const Row& sum : sums) result = multiplied(result, sum);
    if (sums.size() == 1) add_factored_form(result, monomial, coefficient, sums[0]);
    return result;
  }

  /// x·(1 − x) is also kept as the product of x and an atom, which shows where it is zero.
  void add_factored_form(Row expanded, const Powers& monomial, const Rational& coefficient, const Row& sum) {
    if (monomial.empty() || is_within(sum, Range::positive | Range::zero)) return;
    const std::size_t column = column_for(times(monomial, {{atom_for(sum), 1}}));
    add_multiple(expanded, -coefficient, Row{{column, 1}});
    system_.share_rows.push_back(std::move(expanded));
  }

  Powers power_of(const Row& base, const Rational& exponent) {
    const std::size_t atom = atom_for(base);
    if (is_within(base, Range::positive | Range::zero) || !exponent.is_integer())
      restrict(atom, Range::positive | Range::zero);
    if (exponent.sign() < 0) restrict(atom, Range::nonzero);
    if (exponent.sign() < 0 && exponent.is_integer() && base.size() > 1) divisors_.emplace(atom, base);
    if (std::ranges::count(system_.choices, atom) == 0) system_.choices.push_back(atom);
    if (exponent.is_integer()) return {{atom, exponent}};
    const Powers factors{{atom, exponent.abs()}};
    if (!columns_.contains(factors)) {
      const double scale = std::pow(system_.scales[atom], exponent.abs().to_double());
      const std::size_t root = add_atom({Range::positive | Range::zero}, scale);
      system_.products.push_back({columns_[factors] = root, factors});
    }
    return {{columns_[factors], exponent.sign()}};
  }

  Row general_power(const Expr& power) {
    return lifted(call(Function::exp, {power[1] * call(Function::log, {power[0]})}));
  }

  Row lifted_call(Function function, const Expr& argument) {
    const auto exp = [](const Expr& exponent) { return call(Function::exp, {exponent}); };
    switch (function) {
      case Function::log10: return lifted(call(Function::log, {argument}) / call(Function::log, {10}));
      case Function::tanh: return lifted(1 - 2 / (1 + exp(2 * argument)));
      case Function::sinh: return lifted((exp(argument) - 1 / exp(argument)) / 2);
      case Function::cosh: return lifted((exp(argument) + 1 / exp(argument)) / 2);
      case Function::exp:
      case Function::log:
      case Function::sin:
      case Function::cos:
      case Function::atan: break;
      default: throw Unliftable();
    }
    // A function may be finite where its argument is not.
    if (has_pole(argument)) throw Unliftable();
    const Row terms = lifted(argument);
    const std::size_t inner = atom_for(terms);
    if (function != Function::log) {
      const std::size_t result = add_atom({function == Function::exp ? Range::positive : Range().signs}, 1);
      system_.calls.push_back({function, result, inner});
      return {{result, 1}};
    }
    // Where the argument is zero the rate may yet have a limit, as x·log(x) has, which this form would lose.
    const auto is_positive = [&](const auto& term) { return is_within({term}, Range::positive); };
    if (!is_within(terms, Range::positive | Range::zero) || std::ranges::none_of(terms, is_positive))
      throw Unliftable();
    const std::size_t result = add_atom({}, 1);
    system_.calls.push_back({Function::exp, inner, result});
    return {{result, 1}};
  }

  void add_shares(std::size_t divisor, const Row& terms) {
    Row row = multiplied(terms, {{column_for({{divisor, -1}}), 1}});
    for (const auto& [column, coefficient] : row) {
      if (system_.monomials[column].size() > 1) shares_.push_back(column);
    }
    add_multiple(row, Rational(-1), Row{{System::one, 1}});
    system_.share_rows.push_back(std::move(row));
  }

  /// E·x/(K + x) is bounded by way of the share x/(K + x), where its three atoms alone would not bound it.
  void factor_by_shares(std::size_t column) {
    const Powers monomial = system_.monomials[column];
    for (const std::size_t share : shares_) {
      if (share == column || !divides(system_.monomials[share], monomial)) continue;
      const std::size_t rest = column_for(times(monomial, system_.monomials[share], -1));
      system_.products.push_back({column, times({{share, 1}}, {{rest, 1}})});
    }
  }

  System system_;
  std::map<Powers, std::size_t> columns_;
  std::map<Row, std::size_t> sums_;
  std::map<std::size_t, Row> divisors_;
  std::vector<std::size_t> shares_;
  ExprMap<Row> lifted_;
};

/// A species that may be zero under a logarithm, or under a power that is written with one.
std::optional<std::size_t> delicate_species(const Piece& piece, const Region& species) {
  std::vector<Interval> box;
  for (const Range& range : species) box.push_back(range.hull());
  std::optional<std::size_t> found;
  const auto look = [&](const Expr& part) {
    const bool takes_logarithm =
        part.is(Function::log) || part.is(Function::log10) || (part.is(Kind::power) && !part[1].is(Kind::number));
    if (takes_logarithm && enclose(part[0], {{}, box}).contains(0)) {
      for (const Expr& symbol : symbols(part[0], Role::species)) {
        if (species[symbol.index()].may_be(Range::zero)) found = symbol.index();
      }
    }
    return part.varies();
  };
  for (const Expr& rate : piece.rates) visit(rate, look);
  for (const Side& side : piece.region) visit(side.value, look);
  return found;
}

Piece without(Piece piece, std::size_t species) {
  const Replacement vanish = [&](const Expr& part) -> std::optional<Expr> {
    if (part.is(Role::species) && part.index() == species) return 0;
    if (!part.is(Kind::power) || part[1].is(Kind::number) || !replace(part[0], vanish).is_zero()) return std::nullopt;
    if (!(enclose(part[1]).low > 0)) throw Unliftable();
    return 0;
  };
  for (Expr& rate : piece.rates) rate = replace(rate, vanish);
  for (Side& side : piece.region) side.value = replace(side.value, vanish);
  return piece;
}

void lift_faces(const Piece& piece, Region species, const std::vector<double>& scales, int splits_left,
                std::vector<System>& systems) {
  const auto delicate = delicate_species(piece, species);
  if (!delicate) {
    try {
      systems.push_back(Lifter(species, scales).run(piece));
    } catch (const Undefined&) {
      return;
    }
    return;
  }
  if (splits_left == 0) throw Unliftable();
  const unsigned signs = species[*delicate].signs;
  species[*delicate].signs = signs & Range::nonzero;
  lift_faces(piece, species, scales, splits_left - 1, systems);
  species[*delicate].signs = Range::zero;
  lift_faces(without(piece, *delicate), species, scales, splits_left - 1, systems);
}

}  // namespace

std::optional<std::vector<System>> lift(const Piece& piece, const Region& species, const std::vector<double>& scales) {
  constexpr int most_splits = 7;
  std::vector<System> systems;
  try {
    lift_faces(piece, species, scales, most_splits, systems);
  } catch (const Unliftable&) {
    return std::nullopt;
  }
  return systems;
}

}  // namespace rxn::signomial
