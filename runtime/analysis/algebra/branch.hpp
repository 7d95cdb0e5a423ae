#pragma once

#include <functional>

#include "runtime/analysis/algebra/fraction.hpp"
#include "runtime/analysis/algebra/signs.hpp"

namespace rxn {

/// One case in the solution of polynomial equations: what must still be zero, what is not zero, and which unknowns
/// are already solved for. Variables that are not unknowns are parameters in general position, so that no
/// polynomial in them alone is zero.
class Branch {
 public:
  struct Equation {
    /// Irreducible, and at least one of them is zero.
    std::vector<Polynomial> factors;
    bool is_law;
  };
  struct Solved {
    std::size_t variable;
    /// In the unknowns that were left at the time.
    Fraction value;
    bool by_law;
  };
  /// An equation that is linear in one unknown.
  struct Pivot {
    enum class Coefficient : std::uint8_t { fixed, nonzero, may_vanish };
    std::size_t equation, variable;
    Coefficient coefficient;
  };
  /// A variable that stands for the positive square root of the radicand.
  struct Root {
    std::size_t variable;
    Polynomial radicand;
  };
  using Visitor = std::function<void(const Branch&)>;

  /// If `assumed` is given, each polynomial in the parameters that this case or one split from it takes not to be zero
  /// is added to it. Wherever none of those is zero, the cases hold as they stand.
  Branch(RingPointer ring, std::vector<Sign> signs, std::vector<std::size_t> unknowns,
         std::vector<Polynomial>* assumed = nullptr);

  void require_zero(const Polynomial& polynomial, bool is_law = false);
  void require_nonzero(const Polynomial& polynomial);
  /// The value's denominator must be known not to be zero.
  void assign(std::size_t variable, const Fraction& value, bool by_law = false);
  void add_root(Root root);

  /// Splits on factors and sets lone variables to zero. Visits each possible case, in which every equation is one
  /// irreducible polynomial. No solution belongs to two of them.
  void split(const Visitor& visit) const;
  /// The most promising one, in a case that `split` gave.
  [[nodiscard]] std::optional<Pivot> best_pivot() const;
  /// Solves for the pivot's unknown and splits again, with a case apart for a coefficient that vanishes.
  void eliminate(const Pivot& pivot, const Visitor& visit) const;
  /// Replaces one of `equations()` by its pseudo-remainder in the variable after division by another, and splits
  /// again, with a case apart for a leading coefficient that vanishes.
  void reduce(const Polynomial& dividend, const Polynomial& divisor, std::size_t variable, const Visitor& visit) const;

  [[nodiscard]] const RingPointer& ring() const { return ring_; }
  [[nodiscard]] const std::vector<Sign>& signs() const { return signs_; }
  /// Those not yet solved for.
  [[nodiscard]] const std::vector<std::size_t>& unknowns() const { return unknowns_; }
  [[nodiscard]] std::vector<Polynomial> equations() const;
  [[nodiscard]] const std::vector<Polynomial>& nonzero() const { return nonzero_; }
  [[nodiscard]] const std::vector<Solved>& solved() const { return solved_; }
  [[nodiscard]] const std::vector<Root>& roots() const { return roots_; }
  /// What was solved for, in the unknowns that are left. Without `through_laws`, what the laws gave counts as left.
  [[nodiscard]] std::vector<Solved> solution(bool through_laws = true) const;
  /// With each square of a root replaced by its radicand.
  [[nodiscard]] Polynomial reduce_roots(Polynomial polynomial) const;
  [[nodiscard]] std::size_t count_unknowns(const Polynomial& polynomial) const;

 private:
  /// Whether it has no unknown, and so is taken not to be zero.
  [[nodiscard]] bool is_assumed_nonzero(const Polynomial& polynomial) const;
  [[nodiscard]] Branch without(const Polynomial& equation) const;
  [[nodiscard]] bool is_nonzero(const Polynomial& factor) const;
  void add_equation(const std::vector<Polynomial>& alternatives, bool is_law, std::vector<Polynomial> irreducible = {});
  /// One step that needs no case split; false if there is none.
  bool simplify();

  RingPointer ring_;
  std::vector<Sign> signs_;
  std::vector<std::size_t> unknowns_;
  std::vector<Polynomial>* assumed_;
  std::vector<Equation> equations_;
  std::vector<Polynomial> nonzero_;
  std::vector<Solved> solved_;
  std::vector<Root> roots_;
  bool is_impossible_ = false;
};

/// Requires that nothing that the expression divides by is zero.
void require_defined(Branch& branch, const Expr& expr);

}  // namespace rxn
