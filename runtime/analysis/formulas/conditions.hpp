#pragma once

#include <set>

#include "runtime/analysis/algebra/branch.hpp"

namespace rxn {

/// When something holds, for parameters of the assumed signs and away from borderline values.
struct Conditions {
  enum class Outcome : std::uint8_t { unknown, never, when };
  Outcome outcome = Outcome::unknown;
  /// All must hold; with none it always does.
  std::vector<Expr> inequalities{};
};

/// Simplifies requirements that rational functions be positive. Each is a statement about the signs of irreducible
/// factors, so factors of known sign drop out, and what one requirement fixes simplifies the others.
class SignReasoner {
 public:
  /// sign·Π factors > 0, where a sign of 0 means that the function is zero.
  struct Requirement {
    int sign = 1;
    std::set<std::size_t> factors{};
    bool operator==(const Requirement&) const = default;
  };
  /// Writes a polynomial for the reader.
  using Writer = std::function<Expr(const Polynomial&)>;

  /// The branch gives the variables' signs and the square roots.
  SignReasoner(const Branch& branch, Writer write) : branch_(branch), write_(std::move(write)) {}

  Requirement positive(const Fraction& value);
  /// The fewest simple inequalities that say the same, given those of earlier calls.
  Conditions conclude(std::vector<Requirement> requirements);

 private:
  Requirement positive(const Polynomial& polynomial);
  Requirement positive_factor(const Polynomial& factor);
  [[nodiscard]] Requirement simplified(Requirement requirement, const std::vector<Requirement>& given) const;
  /// Only as far as the factors are the very same.
  static Requirement cancelled(Requirement requirement, const std::vector<Requirement>& given);
  [[nodiscard]] bool implies(const std::vector<Requirement>& premises, const Requirement& conclusion) const;
  [[nodiscard]] Expr as_inequality(const Requirement& requirement) const;

  const Branch& branch_;
  Writer write_;
  std::vector<Polynomial> factors_;
  std::vector<Requirement> given_;
};

}  // namespace rxn
