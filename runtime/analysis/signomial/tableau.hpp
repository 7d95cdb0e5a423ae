#pragma once

#include "runtime/analysis/signomial/propagation.hpp"

namespace rxn::signomial {

/// A system's rows, each solved exactly for a column that no other row has. Its rows hold at every root.
class Tableau {
 public:
  Tableau(const System& system, Budget& budget);

  /// Solves for the columns that are least known in the region, so that the others bound them well, as a fast
  /// reversible pair is bounded by the slow reactions beside it. Gives whether any row changed.
  bool adapt(const Region& region);
  [[nodiscard]] std::vector<Sum> sums() const;

  /// Rows whose terms cannot cancel: they show which columns must be zero, and which are bounded, as what leaves a
  /// network is by what enters it.
  [[nodiscard]] std::vector<Sum> balances(const Region& region) const;

 private:
  struct Solved {
    std::size_t column;
    Row row;
    Sum sum;
  };

  void pivot(std::size_t row, std::size_t column);
  /// The directions are 1 or −1 for a column that can move only one way, 0 for a fixed one, and nothing for a free one.
  void add_balances(std::vector<std::optional<int>> directions, std::vector<Sum>& found);

  std::vector<Solved> rows_;
  Budget* budget_;
};

}  // namespace rxn::signomial
