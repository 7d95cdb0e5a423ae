#pragma once

#include "runtime/analysis/portrait/plane_function.hpp"
#include "runtime/analysis/study/study.hpp"

namespace rxn {

/// A model seen through one or two of its species.
class Plane {
 public:
  /// Throws InputError if there are no species.
  Plane(const Study& source, std::vector<std::size_t> chosen);

  /// With the other species written in terms of the axes, as far as the laws allow.
  [[nodiscard]] Expr restricted(const Expr& expr) const;
  /// Whether it then depends on the axes alone.
  [[nodiscard]] bool is_closed(const Expr& expr) const;
  [[nodiscard]] PlaneFunction compiled(const Expr& expr) const;
  /// Whether no amount is negative at the point, those that the laws fix included. `slack` is for rounding.
  [[nodiscard]] bool allows(Point point, Point slack = {}) const;
  [[nodiscard]] std::vector<bool> allows_each(std::span<const Point> points) const;
  /// Species that the plane does not fix keep their starting amounts.
  [[nodiscard]] std::vector<double> state_at(Point point) const;
  [[nodiscard]] Point position(const EquilibriumState& state) const;
  /// The same and each copy that whole turns of an angle put within the frame.
  [[nodiscard]] std::vector<Point> positions(const EquilibriumState& state, const Frame& frame) const;
  /// Cut where an angle passes the end of its turn, and brought back. An axis that spans more is left as it is.
  [[nodiscard]] Polyline within_one_turn(const Polyline& curve, const Frame& frame) const;
  /// The same, with a copy in each further turn that the frame spans.
  [[nodiscard]] std::vector<Polyline> in_every_turn(const Polyline& curve, const Frame& frame) const;
  [[nodiscard]] const Quantity& species(std::size_t axis) const { return study.model().species[axes[axis]]; }
  /// Zero if the axis is no angle.
  [[nodiscard]] double turn(std::size_t axis) const { return turns_[axis]; }

  const Study& study;
  std::vector<std::size_t> axes;
  /// Whether the axes' rates depend on the axes alone.
  bool is_exact = false;

 private:
  std::vector<Expr> species_;
  std::vector<PlaneFunction> amounts_;
  std::array<double, 2> turns_{};
};

}  // namespace rxn
