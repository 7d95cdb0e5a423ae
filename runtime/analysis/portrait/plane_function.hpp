#pragma once

#include "runtime/numerics/geometry/frame.hpp"
#include "runtime/numerics/kernel/tape.hpp"

namespace rxn {

/// An expression in one or two species, compiled for a picture's many points.
class PlaneFunction {
 public:
  PlaneFunction(const Expr& expr, std::span<const double> parameters, const std::vector<std::size_t>& axes);
  double operator()(Point point) const;
  /// Many times quicker for thousands of points.
  [[nodiscard]] std::vector<double> at_each(std::span<const Point> points) const;

 private:
  std::shared_ptr<const Tape> tape_;
  mutable Evaluator<double> evaluator_;
};

}  // namespace rxn
