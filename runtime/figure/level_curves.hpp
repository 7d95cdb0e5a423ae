#pragma once

#include <functional>

#include "runtime/figure/figure.hpp"

namespace rxn {

/// A function's values on a grid that covers a frame.
class SampledFunction {
 public:
  static constexpr std::size_t side = 121;

  SampledFunction(const Frame& frame, const std::function<double(Point)>& function);

  [[nodiscard]] const std::vector<double>& values() const { return values_; }
  [[nodiscard]] Point point(std::size_t index) const;
  /// In the frame's units, by marching squares. Cells where the function is undefined are left out.
  [[nodiscard]] std::vector<Polyline> level_curves(double level) const;

 private:
  Frame frame_;
  std::vector<double> values_;
};

}  // namespace rxn
