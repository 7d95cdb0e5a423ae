#pragma once

#include "runtime/numerics/lanes/program.hpp"

namespace rxn {

/// The Taylor series of a run whose rates are made of sums, products and quotients, by the recurrences of automatic
/// differentiation (Jorba and Zou, Experimental Mathematics 14, 2005).
class TaylorSeries {
 public:
  static constexpr std::size_t order = 16;

  /// Nothing if some rate has any other operation on a species.
  static std::optional<TaylorSeries> of(std::span<const Expr> rates);

  /// The multiplications in one expansion.
  [[nodiscard]] std::size_t cost() const;
  /// What it needs of the parameters.
  [[nodiscard]] const Tape& constants() const { return constants_; }
  /// For each power from 0 to the order, each species' term after this step.
  [[nodiscard]] std::vector<std::vector<lanes::Value>> expand(lanes::Program& program,
                                                              const std::vector<lanes::Value>& state,
                                                              lanes::Value step) const;

 private:
  /// A series that is made of earlier ones. The species are the first, and then comes the number 1.
  struct Node {
    enum class Type : std::uint8_t { given, combination, product, quotient };
    Type type = Type::given;
    std::vector<std::size_t> operands{};
    /// Of a combination: for each operand, its place among the constants.
    std::vector<std::size_t> weights{};
  };
  class Builder;

  std::vector<Node> nodes_, rates_;
  Tape constants_;
};

}  // namespace rxn
