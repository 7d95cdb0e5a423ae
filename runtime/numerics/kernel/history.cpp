#include "runtime/numerics/kernel/history.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "lang/symbolic/evaluate.hpp"

namespace rxn {
namespace {

/// Chebyshev–Lobatto points on [0, 1], from the end backwards.
constexpr std::array history_nodes{1.0, 0.9045084971874737, 0.6545084971874737, 0.3454915028125263, 0.0954915028125263,
                                   0.0};
constexpr std::size_t most_history_bytes = std::size_t{256} << 20U;

}  // namespace

double History::code_of(const Expr& symbol) {
  const auto index = static_cast<double>(symbol.index());
  return symbol.is(Role::species) ? index : -1 - index;
}

History::History(const Model& model, std::span<const Expr> names, std::span<const double> parameters,
                 std::span<const double> start)
    : model_(model),
      names_(names.begin(), names.end()),
      slots_(start.size() + parameters.size()),
      first_parameters_(parameters.begin(), parameters.end()),
      start_(start.begin(), start.end()),
      state_(start_) {
  for (std::size_t slot = 0; slot < names.size(); ++slot)
    slots_[names[slot].index() + (names[slot].is(Role::species) ? 0 : start.size())] = slot;
  restart(0, start, parameters);
}

std::size_t History::slot_of(double code) const {
  return slots_[code >= 0 ? static_cast<std::size_t>(code) : start_.size() + static_cast<std::size_t>(-1 - code)];
}

/// The last that begins by then.
std::size_t History::piece_at(double time) const {
  return std::max<std::ptrdiff_t>(std::ranges::upper_bound(pieces_, time, {}, &Piece::begin) - pieces_.begin(), 1) - 1;
}

double History::in_piece(std::size_t piece, std::size_t slot, double time) const {
  const auto& differences = differences_[piece * names_.size() + slot];
  if (pieces_[piece].length == 0) return differences[0];
  // A probe of the rates may look further ahead than any step does, and than the polynomial means anything.
  const double share = (std::min(time, pieces_.back().end + overlap) - pieces_[piece].begin) / pieces_[piece].length;
  double result = differences[nodes - 1];
  for (std::size_t k = nodes - 1; k-- > 0;) result = differences[k] + (share - history_nodes[k]) * result;
  return result;
}

double History::before_start(const Expr& name, double time) const {
  return evaluate(model_.quantity(name).history.value_or(name), {first_parameters_, start_, time});
}

double History::value(double code, double now, double lag, double present) const {
  if (lag == 0) return present;
  const std::size_t slot = slot_of(code);
  const double then = now - lag;
  const double rounding = same_time_share * std::max(now, lag);
  const double side = then + (now > present_ + 2 * rounding ? -rounding : rounding);
  if (!remembers(side)) return std::nan("");
  double result = side < 0 ? before_start(names_[slot], std::min(then, 0.0)) : in_piece(piece_at(side), slot, then);
  if (lag < overlap && !has_proposal_) result += present - in_piece(pieces_.size() - 1, slot, now);
  return result < 0 && model_.quantity(names_[slot]).is_amount ? 0 : result;
}

Interval History::value(double code, Interval now, Interval lag, Interval /*present*/) const {
  const double rounding = 2 * same_time_share * std::max(now.high, lag.high);
  const Interval then{now.low - lag.high - rounding, now.high - lag.low + rounding};
  if (!std::isfinite(then.width())) return Interval::whole();
  const std::size_t slot = slot_of(code);
  Interval range{Interval::infinity, -Interval::infinity};
  if (then.low < 0) {
    const std::vector<Interval> parameters(first_parameters_.begin(), first_parameters_.end());
    const std::vector<Interval> start(start_.begin(), start_.end());
    range = enclose(model_.quantity(names_[slot]).history.value_or(names_[slot]),
                    {parameters, start, {then.low, std::min(then.high, 0.0)}});
  }
  for (std::size_t piece = piece_at(then.low); piece < pieces_.size() && pieces_[piece].begin <= then.high; ++piece) {
    const double first = std::clamp(then.low, pieces_[piece].begin, pieces_[piece].end);
    const double last = std::min(then.high, pieces_[piece].end);
    range =
        hull(range, range_from_samples(in_piece(piece, slot, first), in_piece(piece, slot, std::midpoint(first, last)),
                                       in_piece(piece, slot, last)));
  }
  return range;
}

double History::resolved_span(double time, double longest) const {
  // Slivers at a stop show nothing.
  constexpr double most_spanned = 8, sliver = 1e-7;
  for (std::size_t piece = piece_at(time); piece < pieces_.size() && pieces_[piece].begin < time + longest; ++piece) {
    const auto [begin, end, length] = pieces_[piece];
    if (length > sliver * end && end > time) longest = std::min(longest, std::max(begin - time, most_spanned * length));
  }
  return longest;
}

bool History::restart(double time, std::span<const double> state, std::span<const double> parameters) {
  parameters_.assign(parameters.begin(), parameters.end());
  const auto value_of = [&](const Expr& name) { return (name.is(Role::species) ? state : parameters)[name.index()]; };
  bool jumps = pieces_.empty();
  for (std::size_t slot = 0; slot < names_.size() && !jumps; ++slot) {
    constexpr double interpolation_error = 1e-12;
    const double value = value_of(names_[slot]);
    jumps = std::abs(value - in_piece(pieces_.size() - 1, slot, time)) > interpolation_error * std::abs(value);
  }
  if (!jumps) return false;
  pieces_.push_back({time, time, 0});
  for (const Expr& name : names_) differences_.push_back({value_of(name)});
  return true;
}

void History::propose(Interval times, const Sampler& sampler) {
  pieces_.push_back({times.low, times.high, times.width()});
  differences_.resize(differences_.size() + names_.size());
  const auto first = differences_.end() - std::ssize(names_);
  for (std::size_t k = 0; k < nodes; ++k) {
    sampler(std::lerp(times.low, times.high, history_nodes[k]), state_);
    auto differences = first;
    for (const Expr& name : names_) (*differences++)[k] = (name.is(Role::species) ? state_ : parameters_)[name.index()];
  }
  for (auto each = first; each != differences_.end(); ++each) {
    for (std::size_t order = 1; order < nodes; ++order) {
      for (std::size_t k = nodes - 1; k >= order; --k)
        (*each)[k] = ((*each)[k] - (*each)[k - 1]) / (history_nodes[k] - history_nodes[k - order]);
    }
  }
  has_proposal_ = true;
}

void History::withdraw() {
  if (!std::exchange(has_proposal_, false)) return;
  pieces_.pop_back();
  differences_.resize(differences_.size() - names_.size());
}

void History::keep_until(double time) {
  pieces_.back().end = present_ = time;
  has_proposal_ = false;
}

void History::forget_before(double time) {
  const std::size_t most_pieces = most_history_bytes / (sizeof(Piece) + names_.size() * sizeof(differences_[0]));
  while (pieces_.size() > 2 && (pieces_[1].begin < time || pieces_.size() > most_pieces)) {
    pieces_.pop_front();
    differences_.erase(differences_.begin(), differences_.begin() + std::ssize(names_));
  }
}

}  // namespace rxn
