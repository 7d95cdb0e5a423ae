#pragma once

#include <array>
#include <deque>
#include <functional>
#include <span>
#include <vector>

#include "lang/model/model.hpp"
#include "lang/symbolic/interval.hpp"

namespace rxn {

/// What a run remembers of the names that delays look back on: for each step, the polynomial of its dense output.
///
/// A step that is longer than a lag needs values from within itself. It gets the present value, less the change that
/// the last step's polynomial predicts over the lag. So a lag of zero is exact, and the error shrinks with the lag.
class History {
 public:
  using Sampler = std::function<void(double time, std::span<double> state)>;

  /// How a tape names a species or a parameter.
  static double code_of(const Expr& symbol);

  /// Of these names, before the start. The model must outlive it.
  History(const Model& model, std::span<const Expr> names, std::span<const double> parameters,
          std::span<const double> start);

  /// The value at `now − lag`, of a name that is `present` now. Where that falls on a jump, it is the value before the
  /// jump while a step is under way, and the value after it at the beginning of one. NaN for what has been forgotten.
  [[nodiscard]] double value(double code, double now, double lag, double present) const;
  /// From samples of each step that it reaches into.
  [[nodiscard]] Interval value(double code, Interval now, Interval lag, Interval present) const;

  /// Takes the values at a stop. Returns whether they differ from those just before.
  bool restart(double time, std::span<const double> state, std::span<const double> parameters);
  /// Adds a step on trial, which must then be withdrawn, or kept up to some time.
  void propose(Interval times, const Sampler& sampler);
  void withdraw();
  void keep_until(double time);
  /// It also forgets the oldest steps once they fill the memory that is allowed.
  void forget_before(double time);
  [[nodiscard]] bool remembers(double time) const { return time < 0 || time >= pieces_.front().begin; }
  [[nodiscard]] double before_start(const Expr& name, double time) const;
  /// How far a step may read on from this time, without leaping over what once took far shorter steps.
  [[nodiscard]] double resolved_span(double time, double longest) const;

  /// Lags below this are taken to reach into the step.
  double overlap = 0;

 private:
  /// Enough for the dense output of either method.
  static constexpr std::size_t nodes = 6;

  struct Piece {
    double begin, end;
    /// Of the whole step, which may have been cut short.
    double length;
  };

  [[nodiscard]] std::size_t slot_of(double code) const;
  [[nodiscard]] std::size_t piece_at(double time) const;
  [[nodiscard]] double in_piece(std::size_t piece, std::size_t slot, double time) const;

  const Model& model_;
  std::vector<Expr> names_;
  /// By species, and then by parameter.
  std::vector<std::size_t> slots_;
  std::vector<double> first_parameters_, start_, parameters_, state_;
  std::deque<Piece> pieces_;
  /// Newton's divided differences, for each piece and each name in turn.
  std::deque<std::array<double, nodes>> differences_;
  /// The end of the last step that was kept.
  double present_ = 0;
  bool has_proposal_ = false;
};

/// Two times that differ by less, as a share of their size, differ by rounding.
constexpr double same_time_share = 4e-15;

}  // namespace rxn
