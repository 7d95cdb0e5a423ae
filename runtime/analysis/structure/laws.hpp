#pragma once

#include "lang/model/system.hpp"
#include "lang/model/values.hpp"
#include "runtime/analysis/algebra/effort.hpp"
#include "runtime/analysis/algebra/null_space.hpp"

namespace rxn {

/// A linear combination of species that the equations keep constant.
struct Law {
  /// By species; numbers, or expressions in the parameters.
  SparseVector<Expr> coefficients;
  Expr combination;
  /// Its value at the start, in the parameters.
  Expr total;
  /// What formulas call the total: a parameter that equals it, or a symbol of its own.
  Expr symbol;
  bool has_sink = false;
};

/// A basis of the laws of `rates`, in which as many as possible are free of sinks, and as few coefficients as
/// possible are negative. With parameters in the rates, these are the laws that hold for all their values.
std::vector<Law> find_laws(const Model& model, std::span<const Expr> rates, const std::vector<bool>& sinks,
                           const Effort& effort);

/// With each law's total in place of its symbol.
Expr with_totals(const Expr& expr, const std::vector<Law>& laws);

/// With a law's symbol wherever a rate has its whole combination, as in β·S·I/(S + I + R).
std::vector<Expr> with_totals_named(std::vector<Expr> rates, const std::vector<Law>& laws);

/// Every species in terms of the `kept` ones and the totals, as far as the laws allow; otherwise as itself.
std::vector<Expr> species_in_terms_of(const std::vector<std::size_t>& kept, const Model& model,
                                      const std::vector<bool>& sinks, const std::vector<Law>& laws);

/// What makes the equations too large for the exact methods, such as "40 species", if anything does.
std::optional<std::string> passed_limit(std::span<const Expr> rates, const std::vector<bool>& sinks,
                                        double most_species, const Effort& effort);

}  // namespace rxn
