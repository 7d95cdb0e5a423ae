#pragma once

#include <utility>

#include "runtime/analysis/algebra/null_space.hpp"
#include "runtime/analysis/algebra/pieces.hpp"
#include "runtime/analysis/signomial/range.hpp"

/// Equations written as linear relations among products of powers, and a search that is sure to find all their roots.
namespace rxn::signomial {

/// Σ coefficient·column, which as an equation is to be zero.
using Row = SparseVector<Rational>;
/// The exponent of each column in a product.
using Powers = std::map<std::size_t, Rational>;

struct Product {
  std::size_t result;
  Powers factors;
};

/// result = function(argument)
struct Call {
  Function function;
  std::size_t result, argument;
};

/// Every solution of the original equations extends to one of these, with a value for each column.
struct System {
  /// Column 0 is the number 1, and column i + 1 is species i.
  static constexpr std::size_t one = 0;
  static constexpr std::size_t column_of(std::size_t species) { return species + 1; }

  std::size_t species = 0;
  Region region{};
  /// Each column as whole powers of atoms: species, sums that are divided by, roots and values of functions.
  std::vector<Powers> monomials{};
  /// A usual size of each column.
  std::vector<double> scales{};
  /// The columns that are worth cutting in two.
  std::vector<std::size_t> choices{};
  std::vector<Row> rows{};
  /// They follow from the rest, but give tighter bounds: x/(K + x) and K/(K + x) add up to 1.
  std::vector<Row> share_rows{};
  std::vector<Product> products{};
  std::vector<Call> calls{};

  [[nodiscard]] bool is_atom(std::size_t column) const { return monomials[column].contains(column); }
};

/// Systems that between them have every state in `species` at which the piece's rates are defined and zero, within its
/// region. Nothing if a rate has no such form. `scales` are usual sizes of the species, and only guide the search.
std::optional<std::vector<System>> lift(const Piece& piece, const Region& species, const std::vector<double>& scales);

}  // namespace rxn::signomial
