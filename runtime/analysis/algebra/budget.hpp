#pragma once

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

/// The result of exact work, if it succeeds.
template <class Work>
auto attempt_exact(Work work) {
  std::optional<decltype(work())> result;
  succeeds([&] { result.emplace(work()); });
  return result;
}

}  // namespace rxn
