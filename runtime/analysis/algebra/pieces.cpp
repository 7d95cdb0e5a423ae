#include "runtime/analysis/algebra/pieces.hpp"

#include <algorithm>

#include "lang/symbolic/derivative.hpp"
#include "lang/symbolic/transform.hpp"

namespace rxn {
namespace {

/// Six independent corners. Each piece is solved on its own.
constexpr std::size_t most_pieces = 64;

bool is_step(const Expr& part) { return part.is(Function::floor) || part.is(Function::ceil); }

bool is_undefined(const Expr& expr) {
  return expr.is(Function::nan) || std::ranges::any_of(expr.operands(), is_undefined);
}

bool has_root(const Expr& expr) {
  return (expr.is(Kind::power) && expr.varies() && !expr[1].integer()) ||
         std::ranges::any_of(expr.operands(), has_root);
}

bool divides_by_zero(const Expr& expr) {
  return (expr.is(Kind::power) && expr[0].is_zero()) || std::ranges::any_of(expr.operands(), divides_by_zero);
}

/// A piecewise call whose choice depends on no other. A condition comes before the branches, which it may remove.
Expr innermost_switch(const Expr& expr) {
  const auto deciding = expr.is(Function::if_else) ? expr.operands().first(1) : expr.operands();
  const auto inner = std::ranges::find_if(deciding, &Expr::is_piecewise);
  return inner == deciding.end() ? expr : innermost_switch(*inner);
}

/// What the call takes its choice from, by the sign.
Expr switching_function(const Expr& part) {
  const bool compares = part.is(Function::min) || part.is(Function::max) || is_comparison(part.function());
  if (compares) return expand(part[0] - part[1]);
  return expand(part[0].is(Kind::number) ? part.operands().back() : part[0]);
}

Expr chosen(const Expr& part, int sign) {
  if (is_comparison(part.function())) return compare(part.function(), sign) ? 1 : 0;
  if (part.is(Function::abs)) return sign < 0 ? -part[0] : part[0];
  if (part.is(Function::min)) return part[sign < 0 ? 0 : 1];
  if (part.is(Function::max)) return part[sign < 0 ? 1 : 0];
  // A plain number that is used as a truth value.
  std::vector<Expr> operands(part.operands().begin(), part.operands().end());
  (operands[0].is(Kind::number) ? operands.back() : operands[0]) = sign;
  return part.with_operands(std::move(operands));
}

std::vector<Expr> replaced(std::vector<Expr> rates, const Replacement& replacement) {
  for (Expr& rate : rates)
    rate = replace(rate, [&](const Expr& part) { return part.is_piecewise() ? replacement(part) : part; });
  return rates;
}

std::vector<Expr> where_sign_is(const std::vector<Expr>& rates, const Expr& switching, int sign) {
  const Expr opposite = expand(-switching);
  return replaced(rates, [&](const Expr& part) -> std::optional<Expr> {
    const bool is_ready = part.is(Kind::call) && is_piecewise(part.function()) && innermost_switch(part) == part;
    if (!is_ready || is_step(part)) return std::nullopt;
    const Expr own = switching_function(part);
    if (own != switching && own != opposite) return std::nullopt;
    return chosen(part, own == switching ? sign : -sign);
  });
}

/// Whether the two are plainly the same wherever the switching function is zero, as x − 1 and 0 are at x = 1.
bool agree_on_switch(const std::vector<Expr>& a, const std::vector<Expr>& b, const Expr& switching) {
  if (a == b) return true;
  for (const auto& [index, slope] : species_gradient(switching, false)) {
    if (!slope.is(Kind::number)) continue;
    const Expr species = Expr::symbol(Role::species, index, "");
    const Expr value = expand(species - switching / slope);
    return std::ranges::equal(a, b, [&](const Expr& x, const Expr& y) {
      return expand(substitute(x, species, value) - substitute(y, species, value)).is_zero() &&
             !divides_by_zero(substitute(x, species, value));
    });
  }
  return false;
}

class Splitter {
 public:
  explicit Splitter(std::span<const Interval> box) : bindings_{{}, box} {}

  bool split(Piece piece) {
    const auto piecewise = std::ranges::find_if(piece.rates, &Expr::is_piecewise);
    if (piecewise == piece.rates.end()) {
      if (std::ranges::none_of(piece.rates, is_undefined)) pieces.push_back(std::move(piece));
      return pieces.size() <= most_pieces;
    }
    const Expr part = innermost_switch(*piecewise);
    return is_step(part) ? fix_step(std::move(piece), part) : split_on(piece, switching_function(part));
  }

  std::vector<Piece> pieces;

 private:
  bool fix_step(Piece piece, const Expr& step) {
    const Interval level = enclose(step, bindings_);
    if (level.width() != 0) return false;
    piece.rates = replaced(std::move(piece.rates), [&](const Expr& part) {
      return part == step ? std::optional(Expr::from_double(level.low)) : std::nullopt;
    });
    return split(std::move(piece));
  }

  bool split_on(const Piece& piece, const Expr& switching) {
    const Interval range = enclose(switching, bindings_);
    const auto follow = [&](const std::vector<Expr>& rates, const Side& side, bool is_whole_box) {
      Piece narrower{rates, piece.region};
      // A root bounds the region by its domain, even where its sign is plain.
      if (!is_whole_box || has_root(switching)) narrower.region.push_back(side);
      return split(std::move(narrower));
    };
    const std::vector<Expr> on_switch = where_sign_is(piece.rates, switching, 0);
    // At a corner either side's formula holds on the switch itself.
    const bool is_corner = std::ranges::none_of(piece.rates, may_jump);
    bool is_covered = !range.contains(0);
    for (const int sign : {1, -1}) {
      const Interval oriented = sign > 0 ? range : -range;
      if (!(oriented.high > 0)) continue;
      const std::vector<Expr> rates = where_sign_is(piece.rates, switching, sign);
      const bool is_closed = !is_covered && (is_corner || agree_on_switch(rates, on_switch, switching));
      is_covered = is_covered || is_closed;
      if (!follow(rates, {expand(sign * switching), is_closed ? Function::greater_equal : Function::greater},
                  is_closed ? oriented.low >= 0 : oriented.low > 0))
        return false;
    }
    return is_covered || follow(on_switch, {switching, Function::equal}, range.is_zero());
  }

  IntervalBindings bindings_;
};

}  // namespace

std::optional<std::vector<Piece>> smooth_pieces(std::vector<Expr> rates, std::span<const Interval> box) {
  Splitter splitter(box);
  return splitter.split({std::move(rates)}) ? std::optional(std::move(splitter.pieces)) : std::nullopt;
}

bool may_jump(const Expr& expr) {
  if (!expr.is_piecewise()) return false;
  const bool is_choice = expr.is(Kind::call) && (is_condition(expr.function()) || expr.is(Function::if_else));
  return is_choice || is_step(expr) || std::ranges::any_of(expr.operands(), may_jump);
}

}  // namespace rxn
