#pragma once

#include "runtime/analysis/dynamics.hpp"
#include "runtime/analysis/effort.hpp"

namespace rxn {

/// A range for every species.
using Box = std::vector<Interval>;

/// Proofs by interval arithmetic, for rates of any form.
class IntervalProver {
 public:
  explicit IntervalProver(const Dynamics& dynamics) : dynamics_(dynamics) {}

  /// A small box near `guess` that is proved to hold an equilibrium (Krawczyk). What is zero in the guess is exactly
  /// zero in the box, if the equations allow that.
  std::optional<Box> verify(const std::vector<double>& guess);
  /// Whether it can be proved that there are no equilibria but these, by ruling out all other states box by box.
  bool are_all(const std::vector<Box>& equilibria, const Effort& effort);

 private:
  /// As many equations as species that may move, with the others at zero.
  struct Square {
    std::vector<std::size_t> species;
    std::vector<Expr> residuals;
    Matrix<Expr> slopes;
  };
  struct Image {
    Box box;
    /// Whether the original box can hold at most one root.
    bool is_contraction;
  };

  const std::optional<Square>& square(const std::vector<bool>& zero);
  static std::optional<Image> krawczyk(const Square& square, const Box& box);
  [[nodiscard]] std::optional<Box> verify_on(const Square& square, const std::vector<double>& guess) const;
  [[nodiscard]] Box isolating_box(const Square& square, const Box& equilibrium) const;

  const Dynamics& dynamics_;
  std::map<std::vector<bool>, std::optional<Square>> squares_;
};

/// The expression with the marked species at zero.
Expr at_zero(const Expr& expr, const std::vector<bool>& zero);

}  // namespace rxn
