#pragma once

#include <algorithm>
#include <optional>
#include <stdexcept>

#include "lang/support/checkpoint.hpp"

namespace rxn {

class OverBudget : public std::runtime_error {
 public:
  OverBudget() : std::runtime_error("the exact calculation is too long") {}
};

/// Limits exact work by a count of operations rather than by the clock, so that results repeat.
/// A unit is roughly one operation on a machine word, with its bookkeeping.
class Budget {
 public:
  explicit Budget(double units) : left_(units) {}

  void spend(double units) {
    left_ -= units;
    if (left_ < 0) throw OverBudget();
    constexpr double operations_per_unit = 20;
    checkpoint(operations_per_unit * units);
  }
  [[nodiscard]] double left() const { return left_; }
  void renew(double units) { left_ = units; }

 private:
  double left_;
};

/// Does exact work. False if it ran over its budget or met something undefined, such as a division by zero.
template <class Work>
bool succeeds(Work work) {
  try {
    work();
    return true;
  } catch (const OverBudget&) {
    return false;
  } catch (const std::domain_error&) {
    return false;
  }
}

/// The same for work that may use only this share of what is left, so that it cannot starve what follows.
template <class Work>
bool within_share(Budget& budget, double share, Work work) {
  const double reserve = (1 - share) * budget.left();
  budget.renew(share * budget.left());
  const bool has_succeeded = succeeds(work);
  budget.renew(reserve + std::max(budget.left(), 0.0));
  return has_succeeded;
}

/// The result of exact work, if it succeeds.
template <class Work>
auto attempt_exact(Work work) {
  std::optional<decltype(work())> result;
  succeeds([&] { result.emplace(work()); });
  return result;
}

}  // namespace rxn
