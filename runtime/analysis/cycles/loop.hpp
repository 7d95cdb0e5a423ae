#pragma once

#include <functional>

#include "lang/symbolic/interval.hpp"
#include "runtime/analysis/cycles/scheme.hpp"

namespace rxn {

/// A direction in which a Loop can change. Its mesh moves with it.
struct LoopChange {
  std::vector<double> values;
  /// Of the logarithm of each interval's duration.
  std::vector<double> stretches;
  double parameter = 0;

  void scale(double factor);
};

/// A closed curve in a chart: on each interval of its mesh, a polynomial through the nodes of Gauss's scheme.
struct Loop {
  static constexpr std::size_t nodes = Scheme::most_nodes;
  using Curve = std::function<void(double time, double* point)>;

  /// The curve on a mesh with these durations.
  static Loop along(const Curve& curve, std::vector<double> durations, std::vector<double> shift, double parameter);

  [[nodiscard]] std::size_t size() const { return shift.size(); }
  [[nodiscard]] std::size_t intervals() const { return durations.size(); }
  [[nodiscard]] double period() const;
  [[nodiscard]] std::size_t offset(std::size_t interval, std::size_t node = 0) const {
    return (interval * nodes + node) * size();
  }
  /// Σ weight·value over an interval's nodes, of the loop's values or of a change's.
  void combine(std::span<const double> field, std::size_t interval, const Scheme::Weights& weights, double* out) const;
  /// The loop's values or a change's at any time, in any turn. Both must outlive the curve.
  [[nodiscard]] Curve curve_of(const std::vector<double>& field) const;
  [[nodiscard]] Curve curve() const { return curve_of(values); }
  /// The velocity at each node, laid out as the values are.
  [[nodiscard]] std::vector<double> velocities() const;
  /// At the nodes, so a little short of the true ones.
  [[nodiscard]] std::vector<Interval> ranges() const;

  [[nodiscard]] Loop moved(const LoopChange& change, double step) const;
  /// Twice round.
  [[nodiscard]] Loop doubled() const;
  /// The first of so many equal parts, as a loop of its own.
  [[nodiscard]] Loop part(std::size_t parts) const;
  /// How far it is from repeating after such a part, in these units.
  [[nodiscard]] double gap_after_part(std::size_t parts, std::span<const double> units) const;

  /// By interval, node and coordinate.
  std::vector<double> values;
  std::vector<double> durations;
  /// What each coordinate gains in one turn: zero, except for an angle that goes round.
  std::vector<double> shift;
  double parameter = 0;
};

/// For each interval, how many it should become for the polynomials' error to be the tolerance (de Boor's estimate),
/// and at `least` so many.
std::vector<double> intervals_needed(const Loop& loop, std::span<const double> units, double tolerance,
                                     std::span<const double> least = {});
/// On a mesh that gives each interval an equal share of what is `needed`. A change is carried over with it.
Loop remeshed(const Loop& loop, std::span<const double> needed, LoopChange* change = nullptr);

}  // namespace rxn
