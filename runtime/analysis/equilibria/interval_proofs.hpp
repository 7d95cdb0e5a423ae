#pragma once

#include <functional>

#include "runtime/analysis/algebra/effort.hpp"
#include "runtime/analysis/stability/stability.hpp"
#include "runtime/analysis/structure/angles.hpp"

namespace rxn {

/// As many equations as species that may move, with the others at zero.
struct SquareSystem {
  std::vector<std::size_t> species;
  std::vector<Expr> residuals;
  Matrix<Expr> slopes;
};

/// Proofs by interval arithmetic, for rates of any form.
class IntervalProver {
 public:
  /// Looks for an equilibrium near a state, and gives its box if it is a new one.
  using Examine = std::function<std::optional<Box>(const std::vector<double>&)>;

  explicit IntervalProver(const Dynamics& dynamics) : dynamics_(dynamics) {}

  /// What is zero in the guess is held at zero, as far as the equations allow.
  const SquareSystem& system_near(const std::vector<double>& guess);
  /// A small box near `guess` that is proved to hold an equilibrium (Krawczyk).
  std::optional<Box> verify(const std::vector<double>& guess);
  /// Boxes that hold this equilibrium and no other: one on its own face and, if it is on the boundary, one off it.
  std::vector<Box> isolating_boxes(const Box& equilibrium);
  /// Whether it can be proved that there are no other equilibria within one turn of the angles, by ruling out all other
  /// states box by box. A small box that resists is examined, which finds what Newton's method missed from afar.
  bool are_all(std::vector<Box> equilibria, const std::vector<Angle>& angles, const Effort& effort,
               const Examine& examine);

 private:
  struct Image {
    Box box;
    /// Whether the original box can hold at most one root.
    bool is_contraction;
  };

  const SquareSystem& square(std::vector<bool> zero);
  static std::optional<Image> krawczyk(const SquareSystem& square, const Box& box);
  [[nodiscard]] Box isolating_box(const SquareSystem& square, const Box& equilibrium) const;

  const Dynamics& dynamics_;
  std::map<std::vector<bool>, SquareSystem> squares_;
};

/// The expression with the marked species at zero.
Expr at_zero(const Expr& expr, const std::vector<bool>& zero);

}  // namespace rxn
