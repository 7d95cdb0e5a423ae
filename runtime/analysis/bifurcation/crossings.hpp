#pragma once

#include "runtime/analysis/bifurcation/bifurcation.hpp"
#include "runtime/analysis/bifurcation/continuation.hpp"

namespace rxn {

/// How many eigenvalues have a real part that is clearly positive, and whether the others' are clearly negative.
struct Growth {
  long growing = 0;
  bool is_clear = true;
  /// Also true if the only ones on the axis are those of a branch of centres.
  bool is_countable = true;

  [[nodiscard]] Stability stability() const {
    if (growing > 0) return Stability::unstable;
    return is_clear ? Stability::stable : Stability::undecided;
  }
};

/// Watches the eigenvalues along one branch.
class CrossingFinder {
 public:
  /// Where the branch `is_degenerate`, an eigenvalue is on the axis all along, and only rounding moves it off.
  CrossingFinder(const OneParameter& problem, Continuation& curve, Linearisation& linearisation, bool is_degenerate)
      : problem_(problem), curve_(curve), linearisation_(linearisation), is_degenerate_(is_degenerate) {}

  /// With a `margin` of zero, the least departure from the axis counts.
  Growth growth(const Extended& at, double margin = 1);
  /// By bisection between two points with different growth. `size` is that of the largest species. Nothing where the
  /// eigenvalue passes through infinity.
  std::optional<SpecialPoint> locate(const Extended& from, const Extended& to, double size);

 private:
  std::vector<std::complex<double>> eigenvalues(const Extended& at);
  void classify_hopf(SpecialPoint& point, double frequency, double size) const;

  const OneParameter& problem_;
  Continuation& curve_;
  Linearisation& linearisation_;
  bool is_degenerate_;
};

}  // namespace rxn
