#pragma once

#include <deque>

#include "runtime/analysis/algebra/budget.hpp"
#include "runtime/analysis/signomial/system.hpp"

namespace rxn::signomial {

/// A row in floating point.
struct Sum {
  struct Term {
    std::size_t column;
    Range coefficient;
  };

  explicit Sum(const Row& row);

  std::vector<Term> terms;
};

/// Narrows a region by solving each relation for each of its columns, over and over (hull consistency).
class Propagation {
 public:
  Propagation(const System& system, Budget& budget);

  /// Further rows that follow from the system's, in place of the last such.
  void set_derived(std::vector<Sum> derived);
  [[nodiscard]] const std::vector<Sum>& derived() const { return derived_; }

  /// False if the region has no root. With `changed`, the other columns are taken to be as narrow as they can be made.
  bool narrow(Region& region, std::optional<std::size_t> changed = std::nullopt);

 private:
  struct Factor {
    std::size_t column;
    double exponent;
    bool is_odd;
  };
  struct Multiplication {
    std::size_t result;
    std::vector<Factor> factors;
  };
  /// The gains and the losses in the least and the greatest value of some terms, and the signs among them.
  struct Tally {
    double low_gain = 0, low_loss = 0, high_gain = 0, high_loss = 0;
    unsigned signs = 0;
    bool all_may_vanish = true;

    Tally operator+(const Tally& other) const;
  };

  void watch();
  void wake(std::size_t column);
  bool revise(std::size_t relation, Region& region);
  bool revise(const Sum& sum, Region& region);
  bool revise(const Multiplication& product, Region& region);
  bool revise(const Call& call, Region& region);
  bool update(Region& region, std::size_t column, const Range& narrower);

  const System& system_;
  Budget& budget_;
  std::vector<Multiplication> products_;
  std::vector<Sum> sums_, derived_;
  /// For each column, the relations that have it. They are numbered as products, calls, sums and derived sums.
  std::vector<std::vector<std::size_t>> watchers_;
  std::deque<std::size_t> pending_;
  std::vector<char> is_pending_;
  std::size_t steps_ = 0;
  std::vector<Tally> tallies_, later_tallies_;
  std::vector<Range> powers_, later_powers_;
};

}  // namespace rxn::signomial
