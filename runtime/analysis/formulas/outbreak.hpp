#pragma once

#include "runtime/analysis/formulas/formulas.hpp"

namespace rxn {

/// An epidemic that uses up its susceptibles, which nothing replaces (Kermack and McKendrick). Its formulas have the
/// starts as symbols of their own.
struct Outbreak {
  /// A formula with its present value.
  struct Figure {
    Expr formula;
    double value = 0;
  };

  std::size_t susceptible;
  std::vector<std::size_t> infected;
  /// Cases multiply while there are more susceptibles than this. It is called ρ in `peak`.
  Figure threshold{};
  /// The whole population, and R₀ when all of it is susceptible.
  Figure population{}, number{};
  /// S + Σ weight·infected − ρ·log(S), which is conserved.
  Expr invariant{};
  /// The greatest sum of the infected, where their weights are all 1 and the start is above the threshold.
  std::optional<Figure> peak{};
  /// The susceptibles that are left in the end, and those that are infected on the way.
  double survivors = 0, final_size = 0;
  Expr threshold_symbol{};
};

/// Nothing unless a family of equilibria has an infection of that kind, and the run starts with some cases.
std::optional<Outbreak> find_outbreak(const Formulas& formulas, const System& system, Assumptions assumptions,
                                      const Effort& effort);

}  // namespace rxn
